"""What `replan` says of a network: what it took as fact, and what the new plan changes and costs."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from chipbench.problems._forest.entries.rows import Entries, Forest
from chipbench.problems.network.replanning.books import chipped, shortages, weeks_done
from chipbench.problems.network.replanning.changes import StandChange, in_a_sentence, moved, starts
from chipbench.problems.network.replanning.search import Search
from chipbench.problems.network.replanning.split import Split, part
from chipbench.problems.network.schema import Solution
from chipbench.toolkit.commands import Invocation, relative_gap
from chipbench.toolkit.documents import to_data
from chipbench.toolkit.tables import count, number, one_line, percent, some

_MOST_ROWS = 25
_NAMED = 8


def facts(split: Split, written: Solution, entries: Entries, forest: Forest) -> Iterator[str]:
    """Of the weeks that are newly done."""
    done, since = split.done, weeks_done(written)
    if not done:
        yield "No week is done yet."
        return
    yields = chipped(split.plan, done)
    total = f"{sum(yields.values()):,.0f} m³ from {count(len(yields), 'stand')}"
    yield f"Taken as done: {forest.in_words(1, done)}, with {total}."
    newly = dict.fromkeys(row.stand for row in entries.work if since < row.week <= done)
    newly |= dict.fromkeys(id_ for id_ in chipped(written, done) if id_ not in yields)
    if missed := [id_ for id_ in newly if id_ not in yields and id_ in split.standing]:
        yield f"Not chipped, and back in the pool: {some(missed, _NAMED)}."
    estimates = {stand.id: stand.volume for stand in split.instance.stands}
    ended = {id_: yields[id_] - estimates[id_] for id_ in newly if id_ in split.record.finished and id_ in estimates}
    if off := sorted((id_ for id_, m3 in ended.items() if abs(m3) > 0.5), key=lambda id_: -abs(ended[id_])):
        figures = (f"{id_} {yields[id_]:,.0f} for {estimates[id_]:,.0f}" for id_ in off)
        yield f"Finished with other m³ than estimated: {some(figures, _NAMED)}."
    going_on = {stand: chipper for chipper, stand in split.record.begun.items()}
    for id_ in (id_ for id_ in newly if id_ in yields and id_ in split.standing):
        fate = f"{going_on[id_]} goes on with it" if id_ in going_on else "they return to the pool"
        yield f"Stand {id_} is begun, with {split.standing[id_].volume:,.0f} m³ left: {fate}."
    yield from _stocks(split, since)
    if split.left:
        places = some((f"{chipper} in {district}" for chipper, district in split.positions.items()), 12)
        yield f"Week {forest.calendar.number(done + 1)} begins with {places or 'no chipper'}."


def _stocks(split: Split, since: int) -> Iterator[str]:
    counted = [each for each in split.record.counts if each.week > since and each.site in split.stocks]
    books = split.with_record(counts=[each for each in split.record.counts if each.week <= since]).stocks
    latest = {each.site: each for each in sorted(counted, key=lambda each: each.week)}
    if figures := [f"{c.site} {c.amount:,.0f} for {books[c.site][c.week]:,.0f}" for c in latest.values()]:
        yield f"Counted, against the books, in MWh: {some(figures, _NAMED)}."
    if empty := [id_ for id_, week in shortages(split.year, split.plan) if week > since and id_ not in latest]:
        cure = "It is taken as empty then. Enter its count, or what was bought for it."
        yield f"By the books, a stock ran short: {some(empty, _NAMED)}. {cure}"
    for site in split.sites:
        if site.capacity is not None and (stock := split.stocks[site.id][split.done]) > site.capacity + 0.5:
            fate = "takes nothing until there is room" if site in split.year.plants else "is taken to have that room"
            yield f"{site.id} holds {stock:,.0f} MWh, above its capacity of {site.capacity:,.0f}, and {fate}."


def outcome_data(search: Search, changes: Sequence[StandChange]) -> dict[str, Any]:
    old, best = search.old, search.best
    objective = best.verdict.objective if best else None
    free = search.free_cost
    return {
        "instance": old.instance.name,
        "from_week": old.done + 1,
        "week_numbers": old.calendar.week_numbers,
        "objective": objective,
        "bound": search.bound,
        "gap": relative_gap(objective, search.bound),
        "costs": dict(best.verdict.costs) if best else {},
        "old_objective": old.verdict.objective if old.verdict.feasible else None,
        "kept_old": kept_old(search),
        "freeze": search.freeze,
        "change_cost": search.change_cost,
        "free_objective": free,
        "stability_cost": None if objective is None or free is None else max(objective - free, 0.0),
        "changes": [asdict(change) for change in changes],
        "solution": to_data(best.plan) if best else None,
    }


def kept_old(search: Search) -> bool:
    return search.best is not None and search.best.future == search.old.future


def print_outcome(call: Invocation, search: Search, changes: Sequence[StandChange], forest: Forest) -> None:
    old, best = search.old, search.best
    if broken := old.verdict.violations:
        more = f" (and {len(broken) - 1:,} more)" if len(broken) > 1 else ""
        call.say(one_line(f"The old plan no longer works: {broken[0].message}{more}."))
    if best is None:
        return
    cost = best.verdict.objective
    if kept_old(search) and old.left:
        call.say("The old plan still works and no change was found that is worth its cost, so it is kept.")
    elif old.left and not broken:
        call.say(f"The old plan still works, but costs {number(old.verdict.objective - cost)} more.")
    gap = relative_gap(cost, search.bound)
    spent = f", of which {number(old.spent.objective)} in the weeks done" * bool(old.done)
    proven = "" if gap is None else f" {'Given those weeks, the' if spent else 'The'} proven gap is {percent(gap)}."
    call.say(f"The year costs {number(cost)}{spent}.{proven}", "green")
    call.say_costs(best.verdict.costs)
    if search.free_cost is not None and (search.freeze or search.change_cost):
        extra = max(cost - search.free_cost, 0.0)
        against = f"against the best plan found with free changes. Each change was charged {number(search.change_cost)}"
        call.say(f"Stability costs {number(extra)} ({percent(extra / (cost or 1.0))}) {against} in the search.")
    if not kept_old(search):
        call.say(_kept_weeks(search, best, forest) + in_a_sentence(changes, len(starts(old))))
        _print_changes(call, [change for change in changes if change.kind != "sites"] or changes, forest)


def _kept_weeks(search: Search, best: Split, forest: Forest) -> str:
    if not (weeks := min(search.freeze, best.left)):
        return ""
    when = forest.in_words(best.done + 1, best.done + weeks)
    before, after = (part(split.future, lambda week: week <= weeks) for split in (search.old, best))
    if before == after:
        return f"Nothing changes in {when}. "
    changed = len(moved(before, after, weeks))
    what = (
        f"{count(changed, 'stand')} had to change" if changed else "the stands stay, and only amounts or moves change"
    )
    return f"In {when}, {what}. "


def _print_changes(call: Invocation, changes: Sequence[StandChange], forest: Forest) -> None:
    def week(change: StandChange) -> str:
        now, before = (each and forest.calendar.number(each) for each in (change.new_week, change.old_week))
        return f"{now} (new)" if before is None else cell("dropped" if now is None else now, before)

    def cell(now: object, before: object) -> str:
        now, before = (", ".join(each) if isinstance(each, list) else each for each in (now, before))
        now, before = ("-" if each in (None, "") else str(each) for each in (now, before))
        return f"{now}" if before in (now, "-") else f"{now} (was {before})"

    rows = [
        [c.stand, week(c), cell(c.new_chipper, c.old_chipper), cell(c.new_sites, c.old_sites)]
        for c in changes[:_MOST_ROWS]
    ]
    if rows:
        call.say_table(["stand", "week", "chipper", "to"], rows)
    if len(changes) > _MOST_ROWS:
        call.say(f"And {len(changes) - _MOST_ROWS:,} more in later weeks; --json lists them all.")
