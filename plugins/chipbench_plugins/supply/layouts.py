"""Gives other layouts of set-ups a short round each, since one move seldom shows what a layout is worth."""

import math

from chipbench_plugins.supply.annealer import Result, Round
from chipbench_plugins.supply.contest import Contest
from chipbench_plugins.supply.schedule import Schedule, new_schedule
from chipbench_plugins.supply.setups import SHIFT

_ROUND_OFF = 1e-9


def has_dear_setups(contest: Contest) -> bool:
    best = contest.best.schedule
    setups = contest.net.periods["setup"] @ best.periods["has_setup"]
    return bool(setups > contest.params.trial_threshold * best.routes["length"].sum())


class Layouts:
    """The best schedule for each number of set-ups. Fewer leave less slack, and take longer to show their worth."""

    def __init__(self, contest: Contest) -> None:
        self.contest, self.params, periods = contest, contest.params, contest.net.periods
        self.fewest = max(math.ceil(periods["need"][-1] / periods["capacity"].max() - _ROUND_OFF), 1)
        self.best: dict[int, Result] = {}

    def entrants(self) -> list[Schedule]:
        """Where the capacity binds, routes built from nothing would break the terminal's limits, so they are kept."""
        if self.fewest > 1:
            return self._leaders()
        bare = new_schedule(self.contest.net)
        bare.periods["has_setup"] = self.contest.best.schedule.periods["has_setup"]
        return [bare]

    def _leaders(self) -> list[Schedule]:
        """The best schedule, and the best with one set-up fewer if that may catch up."""
        best = self.contest.best
        rival, driving = self.best.get(_lots(best.schedule) - 1), best.schedule.routes["length"].sum()
        is_close = rival is not None and rival.cost < best.cost + self.params.rival_margin * driving
        return [best.schedule, rival.schedule] if rival and is_close else [best.schedule]

    def find_lot_count(self) -> None:
        """Try equal lots, which fit a capacity best: the fewest possible, and then more for as long as that pays."""
        contest, lots, before = self.contest, self.fewest, math.inf
        while lots <= len(contest.net.periods) and contest.may_go_on():
            cost = self._play([self._trial(contest.best.schedule, lots)] * len(contest.annealers))
            if cost > before:
                return
            before, lots = cost, math.ceil(lots * self.params.lot_growth)

    def vary(self) -> None:
        """Shift the leaders' set-ups, or space them anew, until that fails too often or has had its time."""
        contest, params, failures = self.contest, self.params, 0
        left = contest.moves_left if contest.last_move < math.inf else contest.submitter.remaining
        reserve = (1 - params.trial_share) * left()
        while failures < params.max_failed_trials * len(contest.net.periods) and contest.may_go_on():
            if left() < reserve:
                return
            before = contest.best.schedule.periods["has_setup"]
            self._play([self._variation() for _ in contest.annealers])
            unchanged = (contest.best.schedule.periods["has_setup"] == before).all()
            failures = failures + len(contest.annealers) if unchanged else 0

    def _variation(self) -> Round:
        rng, leaders = self.contest.rng, self._leaders()
        start = leaders[rng.integers(len(leaders))]
        if rng.random() < self.params.trial_shift_rate:
            return self._trial(start, SHIFT)
        lots = max(_lots(start) + int(rng.choice([-1, 0, 0, 1])), self.fewest)
        return self._trial(start, lots)._replace(jitter=self.params.max_lot_jitter * rng.random())

    def _trial(self, start: Schedule, trial: int) -> Round:
        moves = math.ceil(self.params.trial_round * self.contest.sweep)
        return Round(start, self.params.trial_temperature, moves, trial=trial)

    def _play(self, rounds: list[Round]) -> float:
        """Returns the least cost."""
        results = self.contest.play(len(rounds), rounds.__getitem__)
        for result in results:
            if result.cost < self.best.get(lots := _lots(result.schedule), result._replace(cost=math.inf)).cost:
                self.best[lots] = result
        return min((result.cost for result in results), default=math.inf)


def _lots(schedule: Schedule) -> int:
    return int(schedule.periods["has_setup"].sum())
