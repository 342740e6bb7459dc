"""Keeps each solution in these stores that beats the published values, and rewrites the table of records.

    python reports/keep_records.py STORE...

A file that is kept already gives way only to a cheaper solution. See docs/researcher/public-sets.md.
"""

import csv
import sys
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

import chipbench
from chipbench.problems.pidrp import Solution
from chipbench.problems.pidrp.readers.dimacs import write_solution
from chipbench.results.record import RunRecord
from chipbench.results.store import Store

HERE = Path(__file__).parent
HEADINGS = "instance", "ours", "best_known", "source", "withdrawn_value"
Row = Mapping[str, str]


def least_meant(printed: str) -> float:
    """The lowest cost that may have been printed so. Costs have cents, but some sources give only six digits."""
    value = Decimal(printed).normalize()
    unit = Decimal(10) ** (value.adjusted() - 5) if len(value.as_tuple().digits) <= 6 else Decimal(0)
    return float(value - max(unit, Decimal("0.01")) / 2)


def is_record(cost: float, published: Row) -> bool:
    values = [published[column] for column in ("best_known", "withdrawn_value") if published[column]]
    return bool(values) and round(cost, 2) < min(map(least_meant, values))


def checked_cost(data: Path, file: Path) -> float:
    instance = chipbench.load_instance(f"{data / file.stem.removeprefix('out_')}.dat:whole")
    verdict = chipbench.check(instance, chipbench.load_solution(file, instance))
    if not verdict.feasible:
        raise SystemExit(f"{file} fails the check: {verdict.violations[0].message}. Remove it.")
    return verdict.objective


def keep(run: RunRecord, data: Path, file: Path) -> None:
    instance = chipbench.load_instance(data / f"{run.instance}.dat")
    solution, processor = Solution.model_validate(run.solution), run.machine.get("cpu", "")
    file.write_text(write_solution(instance, solution, seconds=run.seconds, processor=processor), encoding="utf-8")


def main(stores: list[Path], data: Path, records: Path) -> None:
    with (data / "best_known.csv").open(encoding="utf-8") as table:
        published = {row["instance"]: row for row in csv.DictReader(table)}
    for path in stores:
        with Store(path, read_only=True) as store:
            runs = [run for run in store.runs() if run.instance in published]
        for run in runs:
            file = records / f"out_{run.instance}.txt"
            if run.objective is None or not is_record(run.objective, published[run.instance]):
                continue
            if not file.exists() or round(run.objective, 2) < round(checked_cost(data, file), 2):
                keep(run, data, file)
    rows = [
        row | {"ours": f"{checked_cost(data, file):.2f}"}
        for name, row in published.items()
        if (file := records / f"out_{name}.txt").exists()
    ]
    with (records / "records.csv").open("w", encoding="utf-8", newline="") as table:
        writer = csv.DictWriter(table, HEADINGS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    print(f"{len(rows)} records in {records}.")


if __name__ == "__main__":
    try:
        main([Path(store) for store in sys.argv[1:]], HERE / "public/irp-dimacs", HERE / "records")
    except (chipbench.InputError, OSError) as fault:
        sys.exit(f"{fault}\nSee docs/researcher/public-sets.md for the stores and where the public data goes.")
