import pytest

import chipbench
from chipbench.problems._bundled import bundled_folder

FOLDER = bundled_folder("planning")
MOST = {
    "thesis-h0": 18.80,
    "thesis-h10": 44.90,
    "thesis-h200": 188.30,
    "gen-3x12x3": 947.49,
    "gen-4x16x4": 715.29,
    "gen-5x40x6": 962.30,
    "gen-8x120x12": 1551.06,
    "gen-12x400x26": 1860.21,
    "gen-21x1000x52": 4797.76,
    "fld-2010-light": 2011.37,
    "fld-2010": 4911.75,
    "fld-2010-winter": 94779.32,
    "hard-lumpy": 766.00,
    "hard-dear": 1533.46,
    "hard-windows": 6940.63,
    "hard-scarce": 14200.54,
    "hard-scattered": 5059.02,
    "hard-yard": 20640.94,
    "hard-holidays": 15763.21,
    "hard-ferries": 6162.18,
}
"""A best-known solution may be replaced by a cheaper one, never by a dearer one."""


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_every_bundled_instance_has_a_feasible_best_known_solution(path):
    instance = chipbench.load_instance(path)
    verdict = chipbench.check(instance, chipbench.load_solution(FOLDER / "best" / path.name, instance))
    assert verdict.feasible
    assert verdict.objective <= MOST[path.stem] + 1e-6
