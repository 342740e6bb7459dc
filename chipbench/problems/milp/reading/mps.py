"""Screens an MPS file, free or fixed, and respells it as free MPS with every field present."""

import reprlib
from collections.abc import Callable, Sequence

from chipbench.problems.milp.reading.text import Fault, Screened, masked, to_number, unsupported

_UNSUPPORTED = {
    "QUADOBJ": "quadratic terms",
    "QMATRIX": "quadratic terms",
    "QSECTION": "quadratic terms",
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "conic constraints",
    "SOS": "SOS constraints",
    "SETS": "SOS constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "USERCUTS": "user cuts",
    "MODELCUTS": "user cuts",
}
_WITH_ARGUMENTS = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
_SECTIONS = {*_UNSUPPORTED, *_WITH_ARGUMENTS, "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SENSES = {"MIN", "MINIMIZE", "MINIMISE", "MAX", "MAXIMIZE", "MAXIMISE"}
_BOUNDS_WITH_VALUE, _BOUNDS_WITHOUT = {"UP", "LO", "FX", "LI", "UI", "SC", "SI"}, {"FR", "MI", "PL", "BV"}
_NUMBERS_KEPT = 10_000
_FIXED_FIELDS = (1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)


def screen(lines: Sequence[str]) -> Screened:
    """Fixed columns are tried only if the fields cannot be told apart by spaces. Raises a ``Fault``."""
    try:
        return _Screen().run(lines, str.split)
    except Fault as free:
        try:
            return _Screen().run(lines, _fixed_splitter())
        except Fault as fixed:
            raise (fixed if fixed.line > free.line else free) from None


def _fixed_splitter() -> Callable[[str], list[str]]:
    """A space in a name becomes an underscore, as in solution files. A line that does not fit gives no such name."""
    spellings: dict[str, str] = {}

    def split(line: str) -> list[str]:
        fields = [field for begin, end in _FIXED_FIELDS if (field := line[begin:end].strip())]
        fits = "".join(fields).replace(" ", "") == line.replace(" ", "") and line[3:4] == " "
        fields = fields if fits else line.split()
        words = [field.replace(" ", "_") for field in fields]
        distinct = all(spellings.setdefault(word, field) == field for word, field in zip(words, fields, strict=True))
        return words if distinct else [line.strip()]

    return split


class _Screen:
    def __init__(self) -> None:
        self.result = Screened("")
        self.line, self.section = 0, ""
        self.rows: dict[str, str] = {}
        """The type of each."""
        self.objective = self.named_objective = ""
        self.columns: dict[str, str] = {}
        """How each is spelt for the parser."""
        self.column, self.column_rows, self.marked = "", set[str](), False
        self.numbers: set[str] = set()
        """Words that are known to be numbers. Most models repeat a few."""
        self.vectors: dict[str, str] = {}

    def run(self, lines: Sequence[str], split: Callable[[str], list[str]]) -> Screened:
        kept = []
        for self.line, text in enumerate(lines, 1):
            words = [] if text.startswith("*") else text.split()
            if not words:
                continue
            if self.section == "ENDATA":  # CPLEX once put quadratic terms there, under a second NAME
                if words[0].upper() in _UNSUPPORTED:
                    self._begin(words)
            elif (len(words) == 1 or (words[0] in _WITH_ARGUMENTS and text[0] not in " \t")) and _heads(words):
                kept.append(self._begin(words))
            else:
                kept.append(self._entry(words if split is str.split else split(text)))
        if self.section != "ENDATA":
            raise self._fault("the file ends without ENDATA. If it was cut short, write or fetch it again.")
        self.result.text = "\n".join(["NAME", *filter(None, kept), ""])
        return self.result

    def _begin(self, words: list[str]) -> str:
        before, self.section = self.section, words[0].upper().replace("OBJSENSE", "OBJSENS")
        if self.section in _UNSUPPORTED:
            raise unsupported(self.line, f"{_UNSUPPORTED[self.section]} ({self.section})")
        if self.section == "LAZYCONS" and before == "ROWS":  # they hold like any others
            self.section = "ROWS"
            return ""
        if self.section in _WITH_ARGUMENTS:
            return self._entry(words[1:]) if words[1:] and self.section != "NAME" else ""
        return self.section

    def _entry(self, fields: list[str]) -> str:
        match self.section:
            case "COLUMNS":
                return self._column(fields)
            case "ROWS":
                return self._row(fields)
            case "RHS" | "RANGES":
                return self._sides(fields)
            case "BOUNDS":
                return self._bound(fields)
            case "OBJSENS" if len(fields) == 1 and fields[0].upper() in _SENSES:
                self.result.maximise = fields[0].upper().startswith("MAX")
            case "OBJNAME" if len(fields) == 1 and not self.rows:
                self.named_objective = fields[0]
            case _:
                raise self._misfit(fields, "a section of an MPS file, such as ROWS")
        return ""

    def _row(self, fields: list[str]) -> str:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise unsupported(self.line, "multiple objectives")
        if len(fields) != 2 or kind not in ("N", "E", "L", "G"):
            raise self._misfit(fields, "N, E, L or G, and a row's name")
        if (name := fields[1]) in self.rows:
            raise self._fault(f"the row {reprlib.repr(name)} is declared twice. Give each row its own name.")
        self.rows[name] = kind
        if kind == "N" and not self.objective:
            self.objective = name
            if self.named_objective not in ("", name):
                raise self._fault("this row is not the one that OBJNAME names. Put the objective first.")
        return f" {kind} {name}"

    def _column(self, fields: list[str]) -> str:
        if "'MARKER'" in fields[1:3]:
            if "'SOSORG'" in fields:
                raise unsupported(self.line, "SOS constraints")
            if fields[-1] not in ("'INTORG'", "'INTEND'"):
                raise self._misfit(fields, "a marker of 'INTORG' or 'INTEND'")
            self.marked = fields[-1] == "'INTORG'"
            return f" marker 'MARKER' {fields[-1]}"
        if len(fields) not in (3, 5):
            raise self._misfit(fields, "a column's name, and one or two pairs of a row and a number")
        if (name := fields[0]) != self.column:
            if name in self.columns:
                raise self._fault(f"the column {reprlib.repr(name)} began earlier. Keep its lines together.")
            self.column, self.column_rows, self.columns[name] = name, set(), _spelt(name)
            if self.marked:
                self.result.integers.add(name)
        self._pairs(fields, self.column_rows)
        fields[0] = self.columns[name]
        return " " + " ".join(fields)

    def _sides(self, fields: list[str]) -> str:
        if not 2 <= len(fields) <= 5:
            raise self._misfit(fields, "a name, and one or two pairs of a row and a number")
        if len(fields) % 2:
            self._one_vector(fields.pop(0))
        self._pairs(["", *fields], set())
        pairs = zip(fields[::2], fields[1::2], strict=True)
        binding = [f"{row} {value}" for row, value in pairs if self.rows[row] != "N" or row == self.objective]
        return f" {masked('set')} {' '.join(binding)}" if binding else ""

    def _bound(self, fields: list[str]) -> str:
        kind, rest, value = fields[0].upper(), fields[1:], ""
        if kind in _BOUNDS_WITH_VALUE and len(rest) in (2, 3):
            self._number(value := rest.pop())
        elif kind not in _BOUNDS_WITHOUT or len(rest) not in (1, 2, 3):
            raise self._misfit(fields, "a type of bound, such as UP, a name, a column and a number")
        elif len(rest) == 3 or (len(rest) == 2 and rest[1] not in self.columns and rest[0] in self.columns):
            self._number(rest.pop())
        if len(rest) == 2:
            self._one_vector(rest[0])
        if rest[-1] not in self.columns and len(rest) == 1:
            raise self._fault(f"there is no column {reprlib.repr(rest[-1])}. Declare it under COLUMNS.")
        if kind in ("LI", "UI", "BV"):
            self.result.integers.add(rest[-1])
        return f" {kind} {masked('set')} {_spelt(rest[-1])} {value}"

    def _pairs(self, fields: list[str], seen: set[str]) -> None:
        for at in range(1, len(fields), 2):
            if (row := fields[at]) not in self.rows:
                raise self._fault(f"there is no row {reprlib.repr(row)}. Declare it under ROWS.")
            if row in seen:
                raise self._fault(f"the row {reprlib.repr(row)} has a number here already. Keep one of them.")
            seen.add(row)
            if fields[at + 1] not in self.numbers:
                self._number(fields[at + 1])

    def _number(self, word: str) -> None:
        if to_number(word) is None:
            raise self._fault(f"{reprlib.repr(word)} is not a number. Write it as in 12.5.")
        if len(self.numbers) < _NUMBERS_KEPT:
            self.numbers.add(word)

    def _one_vector(self, name: str) -> None:
        if self.vectors.setdefault(self.section, name) != name:
            raise self._fault(f"{reprlib.repr(name)} begins a second set of {self.section}. Keep one of them.")

    def _misfit(self, fields: list[str], wanted: str) -> Fault:
        return self._fault(f"{reprlib.repr(' '.join(fields))} does not belong here. Give {wanted}.")

    def _fault(self, complaint: str) -> Fault:
        return Fault(self.line, complaint)


def _heads(words: list[str]) -> bool:
    return words[0].upper() in _SECTIONS


def _spelt(column: str) -> str:
    return masked(column) if column.upper() in _SECTIONS else column
