"""One pass through the weeks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import chipbench
from chipbench.problems.network import Arrays, Plan
from chipbench_plugins._shared.network_construction.dispatch import Dispatcher
from chipbench_plugins._shared.network_construction.fleet import Flags, Fleet
from chipbench_plugins._shared.network_construction.params import ConstructionParams, Policy
from chipbench_plugins._shared.network_construction.stocks import DUST, Floats, Orders, Stocks


class Outcome(NamedTuple):
    cost: float
    plan: Plan
    output: Floats
    """By chipper, in m³."""


def plan_year(
    data: Arrays, policy: Policy, hired: Flags, bias: Floats, params: ConstructionParams, run: chipbench.Run
) -> Outcome | None:
    """None if a stock leaves its limits, a stand is overdue or time is up. ``bias`` multiplies the stands' ranks."""
    stocks = Stocks(data, policy)
    fleet = Fleet(data, stocks, hired)
    working = (data.hours + data.overtime_hours)[hired] * data.rate_factor[hired, None]
    pace = working.max(axis=0, initial=0.0)
    weekly = pace[pace > 0].mean() if pace.any() else 1.0
    required = np.flatnonzero(data.required)
    hours_ahead = np.cumsum((data.open[required] * np.maximum(pace, DUST))[:, ::-1], axis=1)[:, ::-1]
    closings = _closings(data)
    for week in range(len(pace)):
        stocks.open_week(week)
        fleet.open_week(week)
        pending = ~fleet.begun[required] | (fleet.left[required] > DUST)
        if not run.remaining() or (pending & (hours_ahead[:, week] == 0)).any():
            return None
        spare = (hours_ahead[:, week] - fleet.left[required] / data.rate[required]) / weekly
        urgent = pending & data.open[required, week] & ((spare <= params.due_lead) | (policy.caution != "none"))
        for stand in required[urgent][np.argsort((spare * bias[required])[urgent], kind="stable")].tolist():
            if run.remaining():
                _work_on_due(fleet, stand)
        if hired.any() and len(data.volume):
            careful = policy.caution != "none" and bool((fleet.left[required] > DUST).any())
            offered = _offered(fleet, pace, closings[:, week]) | policy.any_stand
            _fill_orders(Dispatcher(fleet, offered, bias, params.move_weeks, run), policy, careful)
        if not stocks.close_week():
            return None
    if not fleet.begun[required].all() or (fleet.left[required] > DUST).any():
        return None
    return Outcome(float(stocks.cost + fleet.cost), fleet.plan(), fleet.output)


def _closings(data: Arrays) -> NDArray[np.int16]:
    """By stand and week: the first week from then on in which it is closed, or else the number of weeks."""
    weeks = data.open.shape[1]
    closed = np.where(data.open, np.int16(weeks), np.arange(weeks, dtype=np.int16))
    return np.minimum.accumulate(closed[:, ::-1], axis=1)[:, ::-1]


def _offered(fleet: Fleet, pace: Floats, closes: NDArray[np.int16]) -> Flags:
    """The stands that will not close on a chipper before it is done, unless only such are left."""
    week, hours = fleet.week, np.append(0.0, pace.cumsum())
    safe: Flags = (closes == len(pace)) | (hours[closes] - hours[week + 1] >= fleet.data.chip_hours)
    return safe if (safe & ~fleet.begun).any() else np.ones_like(safe)


def _fill_orders(dispatcher: Dispatcher, policy: Policy, careful: bool) -> None:
    """Sites that cannot buy come first, the most particular foremost, and this week's needs before stocking up."""
    stocks = dispatcher.fleet.stocks
    for buyers in (False, True)[: 1 if policy.caution == "needs only" else 2]:
        for stock_up in (False, True)[: 2 if policy.ahead else 1]:
            whole = careful and (buyers or stock_up)
            amount, worth = stocks.orders(buyers, stock_up)
            limits = np.zeros_like(amount) if buyers else stocks.data.max_moisture
            for limit in np.unique(limits[amount > DUST]):
                dispatcher.fill(Orders(np.where(limits == limit, amount, 0.0), worth), whole)
            if policy.terminals:
                dispatcher.fill(stocks.terminal_orders(buyers, stock_up), whole)
                stocks.draw(buyers)


def _work_on_due(fleet: Fleet, stand: int) -> None:
    """Send the nearest chipper, or else free the one that has least to go; chip as far as hours and room allow."""
    data = fleet.data
    if not fleet.begun[stand]:
        if data.volume[stand] > DUST and not _takers(fleet, stand):
            return
        busy = [chipper for chipper in fleet.chippers.tolist() if fleet.current[chipper] >= 0]
        busy.sort(key=lambda chipper: -fleet.left[fleet.current[chipper]])
        barred = np.where(data.allowed[stand], 0.0, np.inf)
        while not np.isfinite(hours := fleet.approaches(data.district[[stand]])[0][:, 0] + barred).any():
            if not busy:
                return
            _chip_for_any(fleet, busy.pop())
        overrun = (hours + data.setup_hours + data.chip_hours[stand] / data.rate_factor - fleet.hours).clip(0)
        later = (data.hours + data.overtime_hours)[:, fleet.week + 1 :] @ data.open[stand, fleet.week + 1 :]
        unused = np.array([not steps for steps in fleet.steps]) & (data.chipper_fixed_cost > 0)
        chipper = int(np.lexsort((hours, overrun, unused, (overrun - later).clip(0)))[0])
        fleet.begin(chipper, stand)
        if not fleet.begun[stand] and fleet.here[chipper] != data.district[stand]:
            _work_on_due(fleet, stand)
            return
    for chipper in np.flatnonzero(fleet.current == stand).tolist():
        _chip_for_any(fleet, chipper)


def _takers(fleet: Fleet, stand: int) -> list[int]:
    """The sites with room for a stand's chips: plants that cannot buy, other plants, terminals; the nearest first."""
    data, stocks = fleet.data, fleet.stocks
    able = (stocks.room() > DUST) & (data.moisture[data.drying[stand], fleet.week] <= data.max_moisture)
    order = np.lexsort((data.haul_cost[data.district[stand]], stocks.can_buy, ~stocks.is_plant))
    return [site for site in order.tolist() if able[site]]


def _chip_for_any(fleet: Fleet, chipper: int) -> None:
    """Go on with the current stand, for this week's needs first and then for any room."""
    data, stocks, stand = fleet.data, fleet.stocks, int(fleet.current[chipper])
    takers = _takers(fleet, stand) if data.open[stand, fleet.week] else []
    for limit in (data.safety_stock[:, fleet.week], data.capacity):
        for site in takers:
            while fleet.current[chipper] >= 0 and min(fleet.hours[chipper], limit[site] - stocks.level[site]) > DUST:
                fleet.chip(chipper, site, limit[site] - stocks.level[site])
