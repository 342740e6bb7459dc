"""What a network's joint plan saves against planning the chippers first and hauling afterwards.

    python reports/chipper_first.py SECONDS INSTANCE...

The chippers are first planned as if haulage were free. Every stand then keeps its chipper and its week, as far as it
can, and the loads are planned at their true cost. See docs/researcher/performance.md.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import chipbench

PROHIBITIVE = 1e6


def solve(instance: dict[str, Any], seconds: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "instance.json")).write_text(json.dumps(instance))
        flags = ["--solver", "decomp:prove=false", "--time-limit", seconds, "--json", "-"]
        done = subprocess.run(
            [sys.executable, "-m", "chipbench", "solve", path, *flags], capture_output=True, check=True
        )
    return dict(json.loads(done.stdout)["solution"])


def main(seconds: str, *names: str) -> None:
    print("| Instance | Chippers first | Its haulage | Joint plan | Its haulage | Saved |\n|---|--:|--:|--:|--:|--:|")
    for name in names:
        instance = chipbench.load_instance(name)
        data = instance.model_dump(mode="json", exclude_none=True)
        blind = solve(data | {"haulage": {"per_tonne": 0, "per_tonne_km": 0}}, seconds)
        hauled = solve(data | {"baseline": {"chippers": blind["chippers"], "stand_cost": PROHIBITIVE}}, seconds)
        first, joint = (chipbench.check(instance, plan) for plan in (hauled, solve(data, seconds)))
        costs = (f"{cost / 1000:,.0f}" for each in (first, joint) for cost in (each.objective, each.costs["haulage"]))
        print(f"| `{name}` | {' | '.join(costs)} | {1 - joint.objective / first.objective:.0%} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
