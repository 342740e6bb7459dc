"""Gives other layouts of set-ups a short round each, since one move seldom shows what a layout is worth."""

import math

from chipbench_plugins.supply.annealer import Round
from chipbench_plugins.supply.contest import Contest
from chipbench_plugins.supply.setups import SHIFT

_ROUND_OFF = 1e-9


def has_dear_setups(contest: Contest) -> bool:
    best = contest.best.schedule
    setups = contest.net.periods["setup"] @ best.periods["has_setup"]
    return bool(setups > contest.params.trial_threshold * best.routes["length"].sum())


def find_lot_count(contest: Contest) -> None:
    """Try equal lots, which fit a capacity best: the fewest possible, and then more for as long as that pays."""
    periods, before = contest.net.periods, math.inf
    lots = max(math.ceil(periods["need"][-1] / periods["capacity"].max() - _ROUND_OFF), 1)
    while lots <= len(periods) and contest.may_go_on():
        trial = _trial(contest, lots)
        cost = min((result.cost for result in contest.play(1, lambda _: trial)), default=math.inf)  # noqa: B023
        if cost > before:
            return
        before, lots = cost, math.ceil(lots * contest.params.lot_growth)


def vary_layout(contest: Contest) -> None:
    """Shift the best schedule's set-ups, or space them anew, until that fails too often or has had its time."""
    params, rng, threads, failures = contest.params, contest.rng, len(contest.annealers), 0
    reserve = (1 - params.trial_share) * contest.moves_left()
    seconds = (1 - params.trial_share) * contest.submitter.remaining()

    def variation(_: int) -> Round:
        if rng.random() < params.trial_shift_rate:
            return _trial(contest, SHIFT)
        lots = contest.best.schedule.periods["has_setup"].sum() + rng.choice([-1, 0, 0, 1])
        return _trial(contest, max(int(lots), 1))._replace(jitter=params.max_lot_jitter * rng.random())

    def has_budget() -> bool:
        if contest.last_move < math.inf:
            return contest.moves_left() > reserve
        return contest.submitter.remaining() >= seconds

    while failures < params.max_failed_trials * len(contest.net.periods) and contest.may_go_on() and has_budget():
        before = contest.best.schedule.periods["has_setup"]
        contest.play(threads, variation)
        failures = failures + threads if (contest.best.schedule.periods["has_setup"] == before).all() else 0


def _trial(contest: Contest, trial: int) -> Round:
    params = contest.params
    return Round(
        contest.best.schedule, params.trial_temperature, math.ceil(params.trial_round * contest.sweep), trial=trial
    )
