"""`chipbench replan` for a network."""

from dataclasses import asdict
from functools import partial

from chipbench import InputError, Violation
from chipbench.problems._forest.entries.rows import Entries, Forest
from chipbench.problems._forest.replanning import Request, read_inputs, say_what_failed
from chipbench.problems.network.replanning import telling
from chipbench.problems.network.replanning.books import chipped, weeks_done
from chipbench.problems.network.replanning.changes import Start, stand_changes, starts
from chipbench.problems.network.replanning.search import Search, default_change_cost
from chipbench.problems.network.replanning.settling import forest_of, settle
from chipbench.problems.network.replanning.sheets import entries_of, read_workbook
from chipbench.problems.network.replanning.split import Split
from chipbench.problems.network.schema import Instance, Solution
from chipbench.toolkit.commands import Invocation
from chipbench.toolkit.tables import one_line

DEFAULT_FREEZE = 2


def replan(call: Invocation, year: Instance, request: Request) -> int:
    if request.stock is not None:
        raise InputError("--stock: a network has a stock at each site. Enter them in the workbook, and give --actuals.")
    forest = forest_of(year)
    written, entries, done = _what_happened(call, year, request, forest)
    plan, notes = settle(year, written, entries, done)
    old = Split(year, plan)
    freeze = DEFAULT_FREEZE if request.freeze is None else request.freeze
    change_cost = default_change_cost(year) if request.change_cost is None else request.change_cost
    missed = _missed(old, written)
    search = Search(old, freeze, change_cost, partial(request.solve, call), request.time_limit, missed)
    reasons: list[Violation] = list(old.spent.violations)
    if reasons:
        call.say_reasons(reasons, "The weeks that are done do not fit the updated instance:")
    else:
        notes = [*telling.facts(old, written, entries, forest), *notes]
        call.say("\n".join(map(one_line, notes)))
        search.run()
    best = search.best
    changes = stand_changes(old, best, missed) if best else []
    if not reasons:
        for note in search.notes:
            call.say(one_line(note), "yellow")
        telling.print_outcome(call, search, changes, forest)
    failed = [attempt for attempt in search.attempts if attempt.status in ("invalid", "error", "skipped")]
    for attempt in failed[:1] or ([] if best else search.attempts[-1:]):
        say_what_failed(call, attempt, planned=best is not None)
        reasons = [old.in_the_year(reason) for reason in attempt.reasons]
    told = {"notes": notes + search.notes, "reasons": [asdict(reason) for reason in reasons]}
    call.write(request.json_file, telling.outcome_data(search, changes) | told)
    if best:
        call.write(request.out, best.plan)
        call.write(request.instance_out, year)
    call.say_written(*([request.out, request.instance_out] if best else []), request.json_file)
    return int(bool(failed) or not best)


def _what_happened(call: Invocation, year: Instance, request: Request, forest: Forest) -> tuple[Solution, Entries, int]:
    written, entries = read_inputs(call, request, year, read_workbook)
    planned, recorded = chipped(written, year.weeks), weeks_done(written)
    known, over = set(forest.ids["stand"]), max(recorded, entries.last_week if entries else 0)
    ahead = planned.keys() - chipped(written, over).keys()
    if all(2 * len(stands - known) > len(stands) for stands in (set(planned), ahead)):
        fact = f"is for {written.instance!r}" if request.workbook else "is for another forest"
        raise InputError(f"{request.solution}: {fact}: {year.name!r} lacks most of its stands. Give its own instance.")
    if recorded > year.weeks:
        fact = f"has {recorded} weeks on record, but {year.name!r} has only {year.weeks}"
        raise InputError(f"{request.solution}: {fact}. Import the whole year again, with the weeks that are over.")
    done = request.weeks_done(forest, entries, recorded if written.record else None)
    if done < recorded:
        fact = f"is {request.from_week}, but the plan has {forest.in_words(1, recorded)} on record as done"
        raise InputError(f"--from-week: {fact}. Give a later week, or an earlier plan.")
    entries = entries or entries_of(year, written)
    return (
        written,
        entries.without(request.stands_not_chipped(forest), recorded, done, forest).up_to(done, forest),
        done,
    )


def _missed(old: Split, written: Solution) -> dict[str, Start]:
    """The stands that were planned for the weeks that are newly done, and are not finished."""
    planned = starts(Split(old.instance, written))
    return {id_: start for id_, start in planned.items() if start.week <= old.done and id_ in old.standing}
