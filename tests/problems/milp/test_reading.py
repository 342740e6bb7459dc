"""Model files: what HiGHS's parser gives is compared with SCIP's, and what either would misread is refused."""

import gzip
import os
from pathlib import Path

import pytest

import chipbench
from chipbench.errors import InputWarning
from chipbench.problems.milp.reading import models

MIPLIB = Path(os.environ.get("CHIPBENCH_PUBLIC_DATA", "absent"), "miplib")
MPS = "NAME t\nROWS\n N obj\n L c1\n G c2\nCOLUMNS\n x obj 1 c1 1\n y obj 2 c2 1\nRHS\n r c1 4 c2 1\nENDATA\n"
LP = "min\n obj: x + 2 y\nst\n c1: x + y >= 1\nend\n"
AWKWARD = {
    "free.mps": """* Ranges of each kind, a constant, bounds of each kind, an empty row and a second row of type N
NAME other-name
OBJSENSE MAXIMIZE
ROWS
 N obj
 N unused
 L le
 G ge
 E up
 E down
 L empty
COLUMNS
 NAME obj 1 le 1
 RHS obj -2 ge 1e1
 RHS unused 5
 m 'MARKER' 'INTORG'
 plain up 1
 from2 down 1
 semi le 3
 minus ge 1
 m 'MARKER' 'INTEND'
 free\tup\t.5
 b up 2
 sc obj 1
RHS
 le 4 ge 1
 up 2 down 3
 obj 7.5
RANGES
 le 2 ge -3
 up 1 down -1
BOUNDS
 FX set NAME 2
 UP set RHS 1e30
 LO set from2 2
 LO set semi 2
 SC set semi 7
 MI set minus
 UP set minus -1
 FR set free
 BV set b
 LO set sc 1.5
 SC set sc 4
ENDATA
""",
    "fixed.mps": """NAME          FIXED
ROWS
 N  COST
 L  ROW 1
COLUMNS
    X 1       COST               1.0   ROW 1              2.0
    Y 1 A     ROW 1             -1.0
RHS
              ROW 1              4.0
BOUNDS
 UI B         X 1                3.0
ENDATA
""",
    "all.lp": """\\ x -> y :: [ x^2 ]
Maximize
 obj: 3 x + 2 y - z + b + 4.5
Subject To
 c: x + y + inflow <= 4
 c: x - 2.5e1 z >= -30
 x + s = 3
Lazy Constraints
 l: b + y <= 9
Bounds
 -inf <= y <= 3
 z free
 2 <= s <= 5
 0 <= b <= 5
Binaries
 b
Generals
 x s
Semi-Continuous
 s
End
""",
}


def by_name(instance):
    """A variable's cost, integrality, bounds and least value other than 0; and each row's limits and terms."""
    columns, rows = instance.variables, instance.constraints
    variables = {}
    for name, kind, cost, lower, upper in zip(*dict(columns).values(), strict=True):
        semi = kind in "SN"
        variables[name] = cost, kind in "IN", 0 if semi else lower, upper, lower if semi else None
    entries = zip(map(columns.names.__getitem__, rows.columns), rows.coefficients, strict=True)
    terms = [dict(next(entries) for _ in range(length)) for length in rows.lengths]
    return instance.sense, instance.constant, variables, list(zip(rows.lower, terms, rows.upper, strict=True))


def as_scip_reads(path, listing):
    from pyscipopt import Model

    def limit(value):
        return value if abs(value) < 1e20 else None

    scip = Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.writeProblem(str(listing), verbose=False)
    disjunctions = [line for line in listing.read_text().splitlines() if "bounddisjunction(" in line]
    least = {line.split("(<")[1].split(">")[0]: float(line.split(">= ")[1].rstrip(");")) for line in disjunctions}
    variables = {
        v.name: (v.getObj(), v.vtype() != "CONTINUOUS", limit(v.getLbOriginal()), limit(v.getUbOriginal()))
        for v in scip.getVars()
    }
    linear = [row for row in scip.getConss() if row.isLinear()]
    rows = [(limit(scip.getLhs(row)), scip.getValsLinear(row), limit(scip.getRhs(row))) for row in linear]
    sense = scip.getObjectiveSense().replace("z", "s")
    return sense, scip.getObjoffset(), {name: (*rest, least.get(name)) for name, rest in variables.items()}, rows


@pytest.mark.parametrize("name", [*AWKWARD, *sorted(p.name for p in MIPLIB.glob("*") if p.suffix in (".mps", ".lp"))])
def test_a_second_parser_reads_the_same_model(name, tmp_path, capfd):
    path = tmp_path / name if name in AWKWARD else MIPLIB / name
    if name in AWKWARD:
        path.write_text(AWKWARD[name])
    instance = chipbench.load_instance(path)
    assert capfd.readouterr() == ("", "")
    assert instance.name == path.stem
    assert by_name(instance) == as_scip_reads(path, tmp_path / "listing.cip")


def test_a_packed_file_from_windows_with_an_old_comment_is_the_same_model(read):
    packed = gzip.compress(f"* caf\xe9\n{MPS}".replace("\n", "\r\n").encode("latin-1"))
    assert read(packed, "a.b.MPS.gz") == read(MPS, "a.b.mps")


def test_subscripts_stay_in_names_and_rows_without_one_are_numbered(read):
    instance = read("max\n x[1,-2] + x[1,-2]\nst\n cap[a]: x[1,-2] <= 1\n 2 y[0][1] >= 1\nbin\n y[0][1]\nend")
    assert by_name(instance)[2] == {"x[1,-2]": (2, False, 0, None, None), "y[0][1]": (0, True, 0, 1, None)}
    assert instance.constraints.names == ["cap[a]", "R2"]


def test_a_fixed_file_may_have_markers_but_no_names_that_differ_only_in_spaces(read):
    marker = "COLUMNS\n    MARK 1    'MARKER'                 'INTORG'"
    assert read(AWKWARD["fixed.mps"].replace("COLUMNS", marker), "a.mps").variables.kinds == "II"
    with pytest.raises(chipbench.InputError, match="line 7"):
        read(AWKWARD["fixed.mps"].replace("Y 1 A", "X_1  "), "a.mps")


def test_lazy_constraints_hold_like_others(read):
    assert read(MPS.replace(" G c2", "LAZYCONS\n G c2"), "model.mps").constraints.lower == [None, 1]


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [("c2 1\nRHS", "c2 1e-13\nRHS", "1 coefficient"), ("ENDATA", "BOUNDS\n UP b x -3\nENDATA", "x has a negative")],
)
def test_what_readers_differ_on_is_a_warning(read, old, new, warning):
    with pytest.warns(InputWarning, match=warning):
        read(MPS.replace(old, new), "model.mps")


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (MPS, " \n", "is empty"),
        (MPS, "\0\1\2", "binary"),
        (MPS, "hello world\n", "line 1: 'hello world' does not belong"),
        (MPS, "NAME\nROWS\n N obj\nCOLUMNS\nENDATA\n", "no model with variables"),
        ("ENDATA\n", "", "line 11: the file ends without ENDATA"),
        ("obj 2", "obj 2,5", "line 8: '2,5' is not a number"),
        ("obj 2", "obj nan", "line 8: 'nan' is not a number"),
        ("obj 2", "obj 1e25", r"objective\[1\]: .* finite"),
        ("obj 2 c2 1", "obj 2 c2", "line 8: .* does not belong"),
        ("obj 2 c2", "obj 2 c9", "line 8: there is no row 'c9'"),
        ("r c1", "r c9", "line 10: there is no row 'c9'"),
        (" G c2", " G c2\n G c1", "line 6: the row 'c1' is declared twice"),
        ("RHS", " x c2 1\nRHS", "line 9: the column 'x' began earlier"),
        ("RHS", " y c2 3\nRHS", "line 9: the row 'c2' has a number here already"),
        ("ENDATA", " other c1 5\nENDATA", "line 11: 'other' begins a second set of RHS"),
        ("ENDATA", "BOUNDS\n UP b x 3\n UP b x 5\nENDATA", '"x" .* duplicate upper bound'),
        ("ENDATA", "BOUNDS\n FR b x y z\nENDATA", "line 12: "),
        ("ROWS", "OBJNAME\n c2\nROWS", "line 5: .* OBJNAME"),
        (" N obj", " N obj 2 1 0 0", "line 3: multiple objectives"),
        ("ENDATA", "QUADOBJ\n x x 1\nENDATA", "line 11: quadratic terms"),
        ("ENDATA", "ENDATA\nNAME t\nQMATRIX\n x x 1\nENDATA", "line 13: quadratic terms"),
        ("ENDATA", "QCMATRIX c1\n x x 1\nENDATA", "line 11: quadratic constraints"),
        ("ENDATA", "SOS\n S1 SOS s 1\n x 1\nENDATA", "line 11: SOS constraints"),
        ("COLUMNS", "COLUMNS\n S1 s 'MARKER' 'SOSORG'", "line 7: SOS constraints"),
        ("ENDATA", "INDICATORS\n IF c1 y 1\nENDATA", "line 11: indicator constraints"),
    ],
)
def test_a_faulty_mps_file_is_refused_with_its_line(read, old, new, complaint):
    with pytest.raises(chipbench.InputError, match=rf"bad\.mps: .*{complaint}"):
        read(MPS.replace(old, new), "bad.mps")


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (LP, "\\ only a comment\n", "no model with variables"),
        (LP, "hello world\n", "line 1: expected a section keyword"),
        ("end\n", "", "line 4: expected `end`"),
        ("x + y", "x + 3", "line 4: a constant on the left-hand side"),
        ("2 y", "[ 2 x * y ] / 2", "line 2: quadratic terms"),
        ("x + y", "x + [x[1]^2]", "line 4: quadratic terms"),
        ("x + y", "b = 1 -> x", "line 4: indicator constraints"),
        ("end", "sos\n s: S1:: x:1 y:2\nend", "line 6: SOS constraints"),
        ("end", "General Constraints\n g: x = ABS ( y )\nend", "line 5: general constraints"),
        ("min", "Minimize multi-objectives", "line 1: multiple objectives"),
    ],
)
def test_a_faulty_lp_file_is_refused_with_its_line(read, old, new, complaint):
    with pytest.raises(chipbench.InputError, match=rf"bad\.lp: .*{complaint}"):
        read(LP.replace(old, new), "bad.lp")


def test_a_parser_that_crashes_is_an_error(read, tmp_path, monkeypatch):
    (tmp_path / "crash.py").write_text("import os; os.kill(os.getpid(), 9)")
    monkeypatch.setattr(models, "_PARSER", tmp_path / "crash.py")
    with pytest.raises(chipbench.InputError, match=r"model\.lp: the parser failed on it"):
        read(LP)
