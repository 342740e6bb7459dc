"""What a plan moves, stores and spends, by step and by week."""

import numpy as np

from chipbench.problems._forest.real_world import Calendar
from chipbench.problems.network.arrays import Floats, to_arrays
from chipbench.problems.network.plan import to_plan
from chipbench.problems.network.replanning.books import amended, closing_stocks, weeks_done
from chipbench.problems.network.schema import Instance, Solution, Step


class Ledger:
    """For any solution: what names an unknown id or week is left out, as the checker leaves it out of the cost."""

    def __init__(self, instance: Instance, solution: Solution) -> None:
        instance = amended(instance, solution)
        self.instance, self.data = instance, (data := to_arrays(instance))
        self.calendar, self.done = instance.calendar or Calendar(), min(weeks_done(solution), instance.weeks)
        self.plan = plan = to_plan(instance, _known_part(instance, solution))
        self.sites = [site.id for site in (*instance.terminals, *instance.plants)]
        steps, work = len(plan.week), np.flatnonzero(plan.stand >= 0)
        stand, week = plan.stand[work], plan.week[work]
        first = np.diff(plan.chipper, prepend=-1) != 0
        self.district = plan.move.copy()
        """By step: where the chipper is after it."""
        self.district[work] = data.district[stand]
        origin = np.where(first, data.start_district[plan.chipper], np.roll(self.district, 1))
        self.km = np.where(plan.stand < 0, data.move_km[origin, self.district], 0.0)
        self.hours = data.move_hours[plan.chipper, origin, self.district]
        numbers = {each.id: number for number, each in enumerate(instance.stands)}
        begun = np.array([numbers.get(each.begun or "", -1) for each in instance.chippers], np.int64)
        begins = (plan.stand >= 0) & (np.where(first, begun[plan.chipper], np.roll(plan.stand, 1)) != plan.stand)
        if solution.record and self.done:  # a stand that the record does not call begun is set up again
            kept = np.array([numbers.get(solution.record.begun.get(each.id, ""), -1) for each in instance.chippers])
            resumes = (plan.week >= self.done) & (first | (np.roll(plan.week, 1) < self.done))
            begins = np.where(resumes, (plan.stand >= 0) & (kept[plan.chipper] != plan.stand), begins)
        self.setup = begins * data.setup_hours[plan.chipper]
        chipping = plan.volume[work].sum(axis=1) / (data.rate[stand] * data.rate_factor[plan.chipper[work]])
        self.hours[work] = chipping + self.setup[work]
        self.moisture, weight, energy = np.zeros((3, steps))
        curve = data.drying[stand]
        self.moisture[work], weight[work] = data.moisture[curve, week], data.tonnes[curve, week]
        energy[work] = data.energy[curve, week]
        self.tonnes, self.energy = plan.volume * weight[:, None], plan.volume * energy[:, None]
        """By step and site."""
        self.haulage = self.tonnes * data.haul_cost[self.district]
        self.running = self.hours * data.cost_per_hour[plan.chipper] + self.km * data.cost_per_km[plan.chipper]
        """By step: the chipper's cost, without overtime."""
        self.worked = np.zeros(data.hours.shape)
        """By chipper and week, in hours."""
        np.add.at(self.worked, (plan.chipper, plan.week), self.hours)
        self.overtime = (self.worked - data.hours).clip(0)
        self.delivered = np.zeros((instance.weeks, len(self.sites)))
        """By week and site: the MWh that come from stands."""
        np.add.at(self.delivered, plan.week, self.energy)
        self.stock = self._stocks() if solution.record is None else self._recorded_stocks(solution)
        """By week and site."""

    def by_chipper(self, by_step: Floats) -> Floats:
        return np.bincount(self.plan.chipper, by_step, len(self.data.hours)).astype(np.float64)

    def _recorded_stocks(self, solution: Solution) -> Floats:
        closing = closing_stocks(self.instance, solution)
        return np.asarray(np.array([closing[site] for site in self.sites]).T.round(6) + 0.0)

    def _stocks(self) -> Floats:
        plan, data = self.plan, self.data
        passed = np.hstack([-plan.transfers.sum(axis=2), plan.transfers.sum(axis=1) + plan.purchases])
        stocks, stock = self.delivered + passed - data.demand.T, data.initial_stock
        for row in stocks:
            row += stock * (1 - data.loss)
            stock = row
        return np.asarray(stocks.round(6) + 0.0)


def _known_part(instance: Instance, solution: Solution) -> Solution:
    stands, districts = {each.id for each in instance.stands}, {each.id for each in instance.districts}
    terminals, plants = {each.id for each in instance.terminals}, {each.id for each in instance.plants}
    sites = terminals | plants

    def known(steps: list[Step]) -> list[Step]:
        kept = (s for s in steps if s.week <= instance.weeks and (s.stand in stands or s.move in districts))
        return [s.model_copy(update={"to": {k: v for k, v in (s.to or {}).items() if k in sites}}) for s in kept]

    transfers = (each for each in solution.transfers if each.terminal in terminals)
    return solution.model_copy(
        update={
            "chippers": {id_: known(steps) for id_, steps in solution.chippers.items()},
            "transfers": [each for each in transfers if each.week <= instance.weeks and each.plant in plants],
            "purchases": [each for each in solution.purchases if each.week <= instance.weeks and each.plant in plants],
        }
    )
