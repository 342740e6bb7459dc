"""The forest as a market: each district's drying classes, the fastest stands of which are taken first.

The flow keeps to each district's wood by itself. That it keeps to each class, and to what has opened of it by the end
of each period, is left to Lagrange multipliers.
"""

from typing import Any, NamedTuple

import numpy as np

from chipbench.problems.network import Arrays
from chipbench_plugins._shared.kernels import Floats, Ints
from chipbench_plugins.decomp.network.heuristic.haulage import Forest
from chipbench_plugins.decomp.network.heuristic.lanes import Jobs, Supply, Tiers
from chipbench_plugins.decomp.network.heuristic.params import WoodParams
from chipbench_plugins.decomp.network.heuristic.visits import Offers

_TINY = 1e-9


class Classes(NamedTuple):
    of_stand: Ints
    energy: Floats
    """By class and week: MWh per m³."""
    tonnes: Floats
    """By class and week: per MWh."""
    accepted: Floats
    """By class, week and site: 0 if the site takes all of the class, and else infinite."""


class Market(NamedTuple):
    share: Floats
    """By district: how much of its wood is taken, smoothed over time. That sets the hours per m³ of all its classes,
    since the flow turns from one class to another at the least change of price."""
    excess: Floats
    """By district, class and period: how much more is taken than has opened, as a share, smoothed over time."""
    multipliers: Floats
    """By district, class and period, per m³."""


def drying_classes(arrays: Arrays, params: WoodParams) -> Classes:
    """A class for each curve; or, if they are many, for the curves of like mean that like shares of the sites take."""
    takes = arrays.moisture[:, :, None] <= np.unique(arrays.max_moisture)
    of_curve, band = np.arange(len(takes)), params.moisture_band
    while len(np.unique(of_curve)) > params.max_classes:
        keys = [arrays.moisture.mean(axis=1) // band, np.floor(takes.sum(axis=2).mean(axis=1) * min(1, 100 / band))]
        of_curve, band = np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1], 2 * band
    members = of_curve == np.arange(of_curve.max(initial=0) + 1)[:, None]
    weight = members * (np.bincount(arrays.drying, arrays.volume, len(takes)) + _TINY)
    energy = weight @ arrays.energy + _TINY
    wettest = np.array([arrays.moisture[member].max(axis=0, initial=0.0) for member in members])
    accepted = np.where(wettest[:, :, None] <= arrays.max_moisture, 0.0, np.inf)
    return Classes(
        of_curve[arrays.drying], energy / weight.sum(axis=1)[:, None], weight @ arrays.tonnes / energy, accepted
    )


class Wood:
    def __init__(self, arrays: Arrays, params: WoodParams) -> None:
        self.classes, self._arrays, self._params = drying_classes(arrays, params), arrays, params
        weeks, shape = arrays.hours.shape[1], (len(arrays.move_km), len(self.classes.energy))
        factor, setup = float(arrays.rate_factor.mean()), float(arrays.setup_hours.mean())
        self._hourly = float(arrays.cost_per_hour.mean())
        hours = arrays.chip_hours / factor + setup
        self.unit_time: Floats = hours / np.maximum(arrays.volume, _TINY)
        """By stand: hours per m³ of a mean chipper."""
        usable = arrays.volume * arrays.open.any(axis=1)
        group = arrays.district * shape[1] + self.classes.of_stand
        self._curves = np.zeros((3, shape[0] * shape[1], params.quantiles + 1))
        """At each share taken: the mean unit time, and the mean hours of chipping and stands per m³."""
        for each in np.unique(group[usable > 0]):
            stands = np.flatnonzero((group == each) & (usable > 0))
            stands = stands[np.argsort(self.unit_time[stands])]
            taken = np.cumsum(usable[stands])
            at = np.linspace(0, taken[-1], params.quantiles + 1)
            for row, per_m3 in enumerate((self.unit_time[stands], 1 / arrays.rate[stands], 1 / arrays.volume[stands])):
                self._curves[row, each] = np.interp(at, taken, np.cumsum(usable[stands] * per_m3) / taken)
        self._volume = np.bincount(group, usable, shape[0] * shape[1]).reshape(shape)
        opened, self._available = np.zeros((2, shape[0] * shape[1], weeks))
        np.add.at(opened, (group, arrays.open.argmax(axis=1)), usable)
        np.add.at(self._available, group, arrays.open)
        self._period = np.arange(weeks) * min(params.periods, weeks) // weeks
        self._in_period = 1.0 * (self._period[:, None] == np.unique(self._period))
        self._opened = (np.cumsum(opened, axis=1) @ self._in_period / self._in_period.sum(axis=0)).reshape(*shape, -1)
        self._opened[..., -1] = self._volume
        self._needed = float(arrays.demand.sum() / self.classes.energy.mean())
        self._weekly = self._needed / arrays.hours.size + _TINY
        hauled = float(np.median(arrays.haul_cost) * self.classes.tonnes.mean())
        chipped = self._hourly * hours.sum() / (arrays.volume.sum() * self.classes.energy.mean() + _TINY)
        bought = arrays.purchase_price[np.isfinite(arrays.purchase_price)]
        self.price = float(hauled + chipped + arrays.holding_cost.max()) or float(bought.max(initial=0.0)) or 1.0
        """About what a MWh costs, delivered."""
        self.penalty = params.penalty * max(
            self.price, float(bought.max(initial=0.0)), arrays.holding_cost.max() * weeks / 4
        )

    def forest(self) -> Forest:
        """Each district has lanes to its nearest sites, and each site from its nearest districts."""
        cost, count = self._arrays.haul_cost, self._params.near_sites
        lanes = (cost.argsort(axis=1).argsort(axis=1) < count) | (cost.argsort(axis=0).argsort(axis=0) < count)
        opened = np.einsum("dkp,k->pd", self._opened, self.classes.energy.mean(axis=1))
        size, cost = self._tiers()
        energy = self.classes.energy.mean(axis=1)[:, None]
        size, cost = (each.reshape(len(lanes), -1) for each in (size * energy, cost / energy))
        return Forest(np.diff(opened, axis=0, prepend=0.0), size, cost, self._period, lanes, self.price, self.penalty)

    def _tiers(self) -> tuple[Floats, Floats]:
        """By district, class and tier: the m³, and what a mean chipper's hours cost for each."""
        quantiles = self._params.quantiles
        hours = np.diff(self._curves[0] * np.arange(quantiles + 1), axis=1).reshape(*self._volume.shape, quantiles)
        return np.repeat(self._volume[..., None] / quantiles, quantiles, axis=2), self._hourly * np.maximum(hours, 0.0)

    def first_market(self) -> Market:
        return Market(
            np.full(len(self._volume), min(self._needed / (self._volume.sum() + _TINY), 1.0)),
            np.zeros(self._opened.shape),
            np.zeros(self._opened.shape),
        )

    def _at(self, market: Market) -> Floats:
        place = np.minimum(market.share.repeat(self._volume.shape[1]), 1 - _TINY) * self._params.quantiles
        low, rows = place.astype(np.int64), np.arange(len(place))
        values = self._curves[:, rows, low] * (low + 1 - place) + self._curves[:, rows, low + 1] * (place - low)
        return np.asarray(values.reshape(3, *self._volume.shape))

    def offers(self, market: Market) -> Offers:
        arrays, classes = self._arrays, self.classes
        mean, chipping, stands = self._at(market)
        scarcity = np.cumsum(self._scarcity(market)[..., ::-1], axis=2)[..., ::-1][..., self._period]
        price = scarcity / classes.energy
        price[(self._available.reshape(price.shape) == 0) | (self._volume == 0)[..., None]] = np.inf
        delivered = np.full((price.shape[2], *arrays.haul_cost.shape), np.inf)
        kind = np.zeros(delivered.shape, np.int64)
        for each, (tonnes, accepted) in enumerate(zip(classes.tonnes, classes.accepted, strict=True)):
            cost = tonnes[:, None, None] * arrays.haul_cost + price[:, each].T[:, :, None]
            cost += (accepted + arrays.handling_cost)[:, None]
            kind[cost < delivered] = each
            np.minimum(delivered, cost, out=delivered)
        taken = self._volume * (market.share[:, None] + 0.05)
        energy = taken @ classes.energy.mean(axis=1)
        sums = [(taken * each).sum(axis=1) for each in (mean, chipping, stands)]
        # After the districts comes their mean, which also stands in for those without wood.
        mean, chipping, stands = (
            np.append(np.where(energy > 0, each / (energy + _TINY), whole), whole)
            for each in sums
            for whole in [each.sum() / (energy.sum() + _TINY)]
        )
        hours = chipping / arrays.rate_factor[:, None] + stands * arrays.setup_hours[:, None] + _TINY
        return Offers(delivered, kind, hours * arrays.cost_per_hour[:, None] - self._hourly * mean, hours)

    def jobs(self, weeks: Any, market: Market) -> tuple[Jobs, Supply, Tiers]:
        """A job for each class that is open where these weeks of the routes pass, and their wood."""
        arrays, classes, weeks = self._arrays, self.classes, weeks.ravel()
        on_path = np.arange(weeks["path"].shape[1]) <= weeks["moves"][:, None]
        available = (self._available.reshape(*self._volume.shape, -1) > 0) & (self._volume > 0)[..., None]
        which, place, kind = np.nonzero(on_path[..., None] & available[weeks["path"], :, weeks["week"][:, None]])
        chipper, week, district = (
            weeks["chipper"][which],
            weeks["week"][which],
            weeks["path"][which, place].astype(np.int64),
        )
        mean, chipping, stands = self._at(market)[:, district, kind]
        unit_time = chipping / arrays.rate_factor[chipper] + stands * arrays.setup_hours[chipper]
        energy, accepted = classes.energy[kind, week], classes.accepted[kind, week] == 0
        jobs = Jobs(
            chipper,
            week,
            district,
            unit_time,
            energy,
            energy * classes.tonnes[kind, week],
            accepted,
        )
        job, period = np.nonzero(self._period[week, None] <= np.arange(self._opened.shape[2]))
        most = np.where(self._opened < self._opened[..., -1:], self._opened, np.inf)
        most[..., -1] = self._opened[..., -1]
        row = np.ravel_multi_index((district[job], kind[job], period), most.shape)
        limited = most.ravel()[row] < np.inf
        rows, row = np.unique(row[limited], return_inverse=True)
        size, cost = self._tiers()
        tiers = Tiers(
            district * size.shape[1] + kind,
            self._hourly * mean,
            size.reshape(-1, size.shape[2]),
            cost.reshape(-1, size.shape[2]),
        )
        return jobs, Supply(row, job[limited], np.zeros(len(rows)), most.ravel()[rows]), tiers

    def _scarcity(self, market: Market) -> Floats:
        """As in an augmented Lagrangian. By the multipliers alone, the routes would rush from district to district."""
        return np.maximum(market.multipliers + self._params.stiffness * self.price * market.excess, 0.0)

    def adjusted(self, market: Market, taken: Floats) -> Market:
        """``taken`` is in m³ by district, class and week."""
        params, so_far = self._params, np.cumsum(taken @ self._in_period, axis=2)
        excess = np.clip((so_far - self._opened) / (self._volume[..., None] + self._weekly / 2), -1, params.max_excess)
        share = np.minimum(so_far[..., -1].sum(axis=1) / (self._volume.sum(axis=1) + _TINY), 1.0)
        return Market(
            share=market.share + params.share_smoothing * (share - market.share),
            excess=market.excess + params.smoothing * (excess - market.excess),
            multipliers=np.maximum(market.multipliers + params.step * self.price * excess, 0.0),
        )

    def rent(self, market: Market) -> float:
        """What the prices charge beyond the cost of chipping."""
        return float((self._scarcity(market) * self._opened).sum())
