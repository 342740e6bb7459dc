"""`chipbench replan` for a yearly plan."""

from dataclasses import asdict, replace

from chipbench import InputError, Violation
from chipbench.problems._forest.calendar import in_own_weeks
from chipbench.problems._forest.entries.rows import Entries, Forest
from chipbench.problems._forest.entries.telling import of_blanks, of_former
from chipbench.problems._forest.replanning import Request, read_inputs, say_what_failed
from chipbench.problems.planning.infeasibility import infeasibility
from chipbench.problems.planning.replanning.actuals import corrected
from chipbench.problems.planning.replanning.count import corrections, with_counted_stock
from chipbench.problems.planning.replanning.outcome import Outcome, choose, print_outcome
from chipbench.problems.planning.replanning.sheets import edited, entries_of, forest_of, former_stands, read_workbook
from chipbench.problems.planning.replanning.split import Split
from chipbench.problems.planning.schema import Instance, Solution
from chipbench.toolkit.commands import Attempt, Invocation
from chipbench.toolkit.documents import LARGEST
from chipbench.toolkit.tables import number, one_line, some

_KEPT_SHARE = 0.5
"""Of the time, for the search after the weeks that are kept. The rest shows what keeping them costs."""


def replan(call: Invocation, year: Instance, request: Request) -> int:
    if request.change_cost:
        raise InputError("--change-cost: is for a network. Give --freeze, or make one with chipbench convert.")
    forest = forest_of(year)
    split, notes = _what_happened(call, year, request, forest)
    if request.out and not request.instance_out and (request.stock is not None or split.instance != year):
        what = "--stock corrects" if request.stock is not None else "What has happened corrects"
        raise InputError(f"{what} the instance, and the new plan fits only that. Add --instance-out FILE.")
    for note in notes:
        call.say(one_line(note))
    attempt = None
    if reasons := split.faults():
        call.say_reasons(reasons, "The weeks that are done do not fit the updated instance:")
        outcome = choose(split, None, None)
    else:
        _say_where(call, split, forest)
        outcome, attempt = _search(call, split, request, forest)
        if attempt is None:
            return 1
        reasons = list(attempt.reasons)
        print_outcome(call, outcome)
        say_what_failed(call, attempt, planned=outcome.plan is not None)
    call.write(request.json_file, outcome.to_data() | {"reasons": [asdict(reason) for reason in reasons]})
    if outcome.plan:
        call.write(request.out, outcome.plan)
        call.write(request.instance_out, split.instance)
    call.say_written(*([request.out, request.instance_out] if outcome.plan else []), request.json_file)
    failed = attempt is not None and attempt.status in ("invalid", "error", "infeasible", "skipped")
    return int(failed or not outcome.plan)


def _what_happened(call: Invocation, year: Instance, request: Request, forest: Forest) -> tuple[Split, list[str]]:
    old, entries = read_inputs(call, request, year, read_workbook)
    done = request.weeks_done(forest, entries)
    if done >= forest.weeks:
        cure = "Add weeks to the instance."
        raise InputError(f"{request.workbook}: has entries for the last week, so there is nothing left to plan. {cure}")
    if done > len(old.weeks):
        cure = f"Give a --from-week of at most {forest.calendar.number(len(old.weeks) + 1)}."
        fact = f"has {len(old.weeks)} week(s), so it does not say what was done after them"
        raise InputError(f"{request.solution}: {fact}. {cure}")
    split, notes = Split(year, old, done + 1), list[str]()
    if entries is not None or request.not_chipped:
        entries = (entries or entries_of(year, old)).without(request.stands_not_chipped(forest), 0, done, forest)
        split, notes = _with_entries(year, old, entries.up_to(done, forest), done)
    if request.stock is not None:
        counted = _counted(split, request.stock)
        notes.append(" ".join(corrections(split.instance, counted.instance, split.done)))
        if counted.stock < split.stock - 1e-6 and split.chipped and entries is None:
            notes.append("If the stock is low because some stands were not chipped, name them with --not-chipped.")
        split = counted
    return split, notes


def _with_entries(year: Instance, old: Solution, entries: Entries, done: int) -> tuple[Split, list[str]]:
    former = former_stands(year, entries, done)
    year, gone = year.model_copy(update={"stands": [*year.stands, *former]}), [stand.id for stand in former]
    work = [replace(r, done="yes", left=None) if r.stand in gone and r.outcome == "partly" else r for r in entries.work]
    plan = edited(year, old, entries := replace(entries, work=work), done)
    missed = Split(year, old, done + 1).chipped - Split(year, plan, done + 1).chipped
    notes = [*of_blanks([row for row in entries.work if row.week <= done]), *of_former(gone)]
    notes += [f"Not chipped, and back in the pool: {some(sorted(missed), 8)}."] * bool(missed)
    split, more = corrected(Split(year, plan, done + 1), entries, forest_of(year))
    return split, notes + more


def _counted(split: Split, stock: float) -> Split:
    if not 0 <= stock <= LARGEST:
        raise InputError(f"--stock: is {stock:g}. Give the m³ in the store, from 0 to {LARGEST:g}.")
    if split.done and (capacity := split.instance.storage_capacity) is not None and stock > capacity:
        raise InputError(f"--stock: is {stock:g} m³, but the store holds {capacity:g}. Raise the storage capacity.")
    return replace(split, instance=with_counted_stock(split.instance, split.done, stock))


def _search(call: Invocation, split: Split, request: Request, forest: Forest) -> tuple[Outcome, Attempt | None]:
    """With the weeks that are to be kept if they work and a plan follows them, and else freely."""

    def after(cut: Split, seconds: float) -> tuple[Outcome, Attempt | None]:
        def reasons(rest: Instance) -> list[Violation]:
            return in_own_weeks(forest.calendar, infeasibility(rest, cut.from_week))

        attempt = request.solve(call, cut.rest(), seconds, reasons)
        plan = cut.joined(attempt.solution.weeks) if attempt and attempt.solution else None
        bound = attempt.bound if attempt and cut is split else None
        return choose(split, plan.weeks[len(split.done) :] if plan else None, bound), attempt

    if not request.freeze:
        return after(split, request.time_limit)
    later = replace(split, from_week=min(split.from_week + request.freeze, forest.weeks + 1))
    kept, seconds = choose(split, None, None), request.time_limit
    if later.from_week <= min(forest.weeks, len(split.old.weeks) + 1) and not later.faults():
        kept, _ = after(later, seconds * _KEPT_SHARE)
        seconds *= 1 - _KEPT_SHARE
    free, attempt = after(split, seconds)
    weeks = forest.in_words(split.from_week, later.from_week - 1)
    if kept.verdict is None:
        call.say(f"The old plan cannot be kept in {weeks}.")
        return free, attempt
    extra = max(kept.verdict.objective - (free.verdict or kept.verdict).objective, 0.0)
    call.say(f"Nothing changes in {weeks}. Stability costs {number(extra)} against the best plan found without it.")
    return replace(kept, bound=free.bound and min(free.bound, kept.verdict.objective)), attempt


def _say_where(call: Invocation, split: Split, forest: Forest) -> None:
    if not (done := len(split.done)):
        call.say("No week is done yet, so the whole year is planned again.")
        return
    kept = forest.in_words(1, done).capitalize() + (" stays as it is" if done == 1 else " stay as they are")
    week, stock = forest.calendar.number(split.from_week), number(max(split.stock, 0))
    call.say(f"{kept}. Week {week} begins in district {split.start!r} with {stock} m³ in stock.")
