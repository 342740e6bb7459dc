"""What both forests say of the entries that they have read."""

from collections.abc import Collection, Iterator, Sequence

from chipbench.problems._forest.entries.rows import Work
from chipbench.toolkit.tables import count, some


def of_blanks(rows: Sequence[Work]) -> Iterator[str]:
    """``rows`` are those of the weeks that are newly done. One who ticks rows off may mean a blank as a no."""
    blank = [row for row in rows if not row.entered]
    ticked = {row.week for row in rows if row.done == "yes" and row.actual is None}
    behind = {row.stand for row in rows if row.outcome in ("no", "partly")}
    cure = "If they were not, mark them no and run this again."
    if halves := [row.stand for row in blank if row.stand in behind]:
        yield f"A stand that is behind has other rows that are blank, and TAKEN AS DONE: {some(halves, 8)}. {cure}"
    if doubtful := [row.stand for row in blank if row.week in ticked]:
        yield f"Some rows say yes and others are blank, which are TAKEN AS DONE too: {some(doubtful, 8)}. {cure}"
    elif blank and len(blank) < len(rows):
        yield f"Taken as planned, since nothing is entered: {count(len(blank), 'row')} of work."


def of_former(stands: Collection[str]) -> list[str]:
    fate = "What they yielded stays on record, and nothing is left of them."
    return [f"Chipped, and no longer among the stands: {some(stands, 8)}. {fate}"] * bool(stands)
