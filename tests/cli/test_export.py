import highspy
import pytest
from typer.testing import CliRunner

from chipbench.cli import app
from tests.support.exact import tiny_case


def export(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments)])


@pytest.mark.parametrize("formulation", ["tight", "thesis"])
@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_the_file_has_the_optimum_of_the_instance(tmp_path, suffix, formulation):
    instance, optimum = next(case for case in map(tiny_case, range(1, 80, 2)) if 0 < case[1] < float("inf"))
    (source := tmp_path / "year.json").write_text(instance.model_dump_json())
    out = tmp_path / f"year{suffix}"
    assert export(source, "--formulation", formulation, "--out", out).exit_code == 0
    highs = highspy.Highs()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(out))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "formulation", "advice"),
    [("model.txt", "tight", ".mps or .lp"), ("model.lp", "tigth", "Did you mean"), ("no/model.lp", "tight", "folder")],
)
def test_bad_usage_writes_nothing(tmp_path, name, formulation, advice):
    result = export("thesis-h0", "--formulation", formulation, "--out", tmp_path / name)
    assert result.exit_code == 2
    assert advice in " ".join(result.output.split())
    assert not list(tmp_path.iterdir())
