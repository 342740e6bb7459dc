"""Plans to show."""

import json
from datetime import time
from pathlib import Path

import chipbench
from chipbench.problems.planning import Instance, Solution
from chipbench.problems.planning.show.year import Year
from tests.support.small_network import PLAN, changed

THESIS_PLANS = Path(__file__).parents[1] / "data/thesis/plans"
AWKWARD_IDS = ["=1+1", "007", "<r>x</r>", "<script>alert(1)</script>", "Æblerød", "{=1}"]
FLAGS = {"start_date": None, "day_start": time(8), "day_hours": 8, "policy_share": 0.2, "demand_noise": 0.1}
FLAGS |= {"truck_m3": 90, "only": ""}
HOLIDAYS = {f"2027-03-{day}": "Easter" for day in (25, 26, 28, 29)}
EASTER = {"start_date": "2027-03-22", "week_numbers": [12, 13], "holidays": HOLIDAYS}


def year_of(instance, solution, **flags):
    return Year(instance, solution, chipbench.check(instance, solution), "", FLAGS | flags)


def thesis_year(name, **flags):
    instance = chipbench.load_instance(name)
    return year_of(instance, chipbench.load_solution(THESIS_PLANS / f"{name}.json", instance), **flags)


def awkward_case():
    """Two weeks: each of the first five stands takes 2 hours, and the drive between the districts 1."""
    districts = ["<b>$a$", "=B1"]
    chipper = {"speed_kmh": 30, "cost_per_hour": 300, "load_hours": 1, "unload_hours": 2, "stand_move_hours": 1}
    instance = Instance(
        name="awkward",
        holding_cost=1,
        initial_inventory=0,
        chipper=chipper,
        weeks=[{"demand": 350, "hours": 40}, {"demand": 150, "hours": 40}],
        districts=[{"id": id_, "x": 30 * place, "y": 0} for place, id_ in enumerate(districts)],
        stands=[
            {"id": id_, "district": districts[place > 3], "volume": 100, "rate": 50, "x": place, "y": place % 2}
            for place, id_ in enumerate(AWKWARD_IDS)
        ],
    )
    visits = zip(districts, (AWKWARD_IDS[:4], AWKWARD_IDS[4:5]), strict=True)
    weeks = [{"visits": [{"district": district, "stands": stands}]} for district, stands in visits]
    return instance, Solution(instance="awkward", weeks=weeks)


def awkward_files(folder, calendar=None, **changes):
    """The instance's and the plan's file, with ``changes`` to the plan's keys."""
    instance, plan = awkward_case()
    (folder / "case.json").write_text(json.dumps(instance.model_dump() | {"calendar": calendar}))
    (folder / "plan.json").write_text(json.dumps(plan.model_dump() | changes))
    return folder / "case.json", folder / "plan.json"


def easter_files(folder, **changes):
    """The small network with dates, a coordinate system, details and a haulier, and its plan with ``changes``."""
    details = {"Owner": "=Owner <b>A</b>", "Phone": "+45 00 00 00 00", "Week": "late", "Notes": "Gate" * 20}
    data = changed(stands={"x": 0, "y": 1, "details": details}, plants={"haulier": "H"})
    data |= {"calendar": EASTER, "crs": "+proj=aeqd +lat_0=56.0 +lon_0=9.0 +R=6371008.8 +units=m"}
    (folder / "case.json").write_text(json.dumps(data))
    (folder / "plan.json").write_text(json.dumps(PLAN | changes))
    return folder / "case.json", folder / "plan.json"
