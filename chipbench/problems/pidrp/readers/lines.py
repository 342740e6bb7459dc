"""A text file read line by line against patterns, so that every complaint names its line."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from chipbench import InputError
from chipbench.toolkit.documents import LARGEST, read_bytes

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_SIGNED = "x", "y"


class Lines:
    """Blank lines are skipped."""

    def __init__(self, path: Path, if_cut: str = "Complete the file, or correct its header.") -> None:
        self.path, self.line, self._if_cut = path, 0, if_cut
        self._rest = _filled_lines(path)
        self._ahead_line, self.ahead = next(self._rest, (0, []))
        """The words of the next line; none at the end."""

    def fault(self, complaint: str) -> InputError:
        """About the line last read."""
        return InputError(f"{self.path}: line {self.line}: {complaint}")

    def take_text(self, what: str) -> str:
        """The next line, with single spaces."""
        return " ".join(self._next(what))

    def take(self, what: str, pattern: str) -> dict[str, float]:
        """The next line's numbers, by the names that ``pattern`` has in angle brackets. Its other words must match."""
        slots, words = pattern.split(), self._next(what)
        form = f"Write {what} as: {pattern}"
        if len(words) != len(slots):
            raise self.fault(f"has {len(words)} entries, not {len(slots)}. {form}")
        values = {}
        for slot, word in zip(slots, words, strict=True):
            if slot.startswith("<"):
                values[slot[1:-1]] = self._number(slot[1:-1], word)
            elif word != slot:
                raise self.fault(f"has {word[:40]!r} in place of {slot!r}. {form}")
        return values

    def take_row(self, what: str, first: int, count: int) -> list[float]:
        """The ``count`` amounts on the next line, which starts with the number ``first``."""
        label, *words = self._next(what)
        if label != str(first):
            raise self.fault(f"starts with {label[:40]!r}. Give {what} here, starting with {first}.")
        if len(words) != count:
            raise self.fault(f"has {len(words)} numbers after the first. Give {count}, one for each period.")
        return [self._number("demand", word) for word in words]

    def whole(self, name: str, value: float, least: int, most: int) -> int:
        if not (value.is_integer() and least <= value <= most):
            raise self.fault(f"{name} is {value:g}. Give a whole number from {least:,} to {most:,}.")
        return int(value)

    def above_zero(self, name: str, value: float) -> float:
        if value < 1 / LARGEST:
            raise self.fault(f"{name} is {value:g}. Give a number above 0.")
        return value

    def take_keyword(self, what: str, keyword: str) -> float:
        """The number on a line ``KEYWORD: number``."""
        *words, number = " ".join(self._next(what)).replace(":", " ").split() or [""]
        if " ".join(words).upper().replace("_", " ") != keyword:
            raise self.fault(f"is not {what}. Write it as: {keyword}: <number>")
        return self._number(keyword, number)

    def first_number(self) -> int:
        """Whether the nodes, which begin on the next line, count from 0 or from 1."""
        return int(self.ahead[:1] == ["1"])

    def starts_with(self, *words: str) -> bool:
        """Whether the next line does, in either case."""
        return bool(self.ahead) and self.ahead[0].upper().startswith(words)

    def skip(self, *words: str) -> None:
        """Pass over the lines that start with one of these."""
        while self.starts_with(*words):
            self._next("")

    def skip_headings(self) -> None:
        while self.ahead and not _NUMBER.fullmatch(self.ahead[0]):
            self._next("")

    def finish(self, customers: int) -> None:
        self.skip("EOF")
        if self.ahead:
            self._next("")
            raise self.fault(f"comes after the last of {customers:,} customers. Remove it, or correct the header.")

    def _next(self, what: str) -> list[str]:
        self.line, words = self._ahead_line or self.line + 1, self.ahead
        if not words:
            raise self.fault(f"the file ends before {what}. {self._if_cut}")
        self._ahead_line, self.ahead = next(self._rest, (0, []))
        return words

    def _number(self, name: str, word: str) -> float:
        least = -LARGEST if name in _SIGNED else 0
        if not (_NUMBER.fullmatch(word) and least <= float(word) <= LARGEST):
            raise self.fault(f"{name} is {word[:40]!r}. Give a number from {least:g} to {LARGEST:g}.")
        return float(word)


def _filled_lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The formats name no encoding, and only comments depend on it."""
    content = read_bytes(path)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x1a")
    for number, found in enumerate(re.finditer(r"([^\r\n]*)(?:\r?\r?\n|\r|$)", text), start=1):
        if words := found[1].split():
            yield number, words
