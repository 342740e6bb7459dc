"""A plan for a GIS. Each feature's ``kind`` is stand, route, haul, plant or terminal."""

import json
import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from chipbench.problems._forest.orders.book import OrderBook
from chipbench.problems._forest.orders.places import Position
from chipbench.problems._forest.orders.timetable import Delivery, Shift, grouped
from chipbench.toolkit.documents import InputWarning

_PLANE = {"type": "name", "properties": {"name": 'LOCAL_CS["unknown plane",UNIT["kilometre",1000]]'}}
"""Keeps a GIS from taking km for degrees."""
_Feature = tuple[Sequence[Position | None], dict[str, Any]]
"""The points of its geometry, and its properties."""


def geojson(book: OrderBook) -> str:
    head: dict[str, Any] = {"type": "FeatureCollection", "name": book.name}
    if not (degrees := book.places.in_degrees):
        held = "km on the instance's own plane, not longitude and latitude" if book.places.any_known else "no geometry"
        head |= {"description": f"It holds {held}.", "crs": _PLANE}
        warnings.warn(f"--geojson: the file holds {held}. {book.places.why_no_degrees}", InputWarning, stacklevel=2)
    features = [
        {"type": "Feature", "geometry": _geometry(points, degrees), "properties": properties}
        for points, properties in (*_stands(book), *_routes(book), *_sites(book), *_hauls(book))
    ]
    return json.dumps(head | {"features": features}, ensure_ascii=False, separators=(",", ":")) + "\n"


def _geometry(points: Sequence[Position | None], degrees: bool) -> dict[str, Any] | None:
    """One point is a point, and more are a line through those that are known."""
    pairs = [[at.longitude, at.latitude] if degrees else [at.x, at.y] for at in points if at]
    pairs = [pair for pair in pairs if None not in pair]
    if len(points) == 1:
        return {"type": "Point", "coordinates": pairs[0]} if pairs else None
    return {"type": "LineString", "coordinates": pairs} if len(pairs) > 1 else None


def _stands(book: OrderBook) -> Iterator[_Feature]:
    worked = grouped(book.shifts, lambda shift: shift.task.stand)
    for id_, stand in book.stands.items():
        shifts, at = worked.get(id_, []), book.places.stands.get(id_)
        if book.only and not shifts:
            continue
        state = "left standing" if not shifts else "done" if shifts[-1].task.week <= book.done else "planned"
        properties = {"kind": "stand", "stand": id_, "district": stand.district, "species": stand.species}
        properties |= {"position": at and ("district" if at.borrowed else "own"), "state": state}
        own: dict[str, Any] = properties | {"volume_m3": stand.volume} | (_work(book, shifts) if shifts else {})
        reserved = {*own, "chipper", "week", "date", "end_date", "m3", "loads", "to", "from", "haulier", "source"}
        for heading, text in (stand.details or {}).items():
            own[f"stand's {heading}" if heading.lower() in reserved else heading] = text
        yield [at], own


def _routes(book: OrderBook) -> Iterator[_Feature]:
    """A line for each chipper and week, from where the last one ended."""
    places = book.places
    for party, weeks in book.lists.items():
        points: list[Position | None] = []
        for shifts in weeks.values() if party.kind == "chipper" else ():
            points = points[-1:]
            for district, own in groupby(shifts, lambda shift: shift.task.district):
                stands = dict.fromkeys(shift.task.stand for shift in own if shift.task.stand)
                points += [places.stands.get(id_) for id_ in stands] or [places.districts.get(district)]
            points = [at for at, _ in groupby(filter(None, points))]
            if len(points) > 1:
                yield points, {"kind": "route", **_work(book, shifts)}


def _sites(book: OrderBook) -> Iterator[_Feature]:
    received = grouped(book.deliveries, lambda each: each.haul.site)
    for kind, id_ in book.sites:
        if at := book.places.sites.get(id_):
            yield [at], {"kind": kind, "site": id_, **_amounts(received.get(id_, []))}


def _hauls(book: OrderBook) -> Iterator[_Feature]:
    """A straight line for each week, origin and site."""
    ways = grouped(
        book.deliveries, lambda each: (each.week, each.source, each.origin, each.haul.site, each.haul.haulier)
    )
    for (week, source, origin, site, haulier), own in ways.items():
        if (start := book.origin(own[0])) and (end := book.places.sites.get(site)):
            properties = {"kind": "haul", "source": source, "from": origin, "to": site, "haulier": haulier}
            yield [start, end], properties | _when(book, week, own) | _amounts(own)


def _work(book: OrderBook, shifts: Sequence[Shift]) -> dict[str, Any]:
    sites = dict.fromkeys(shift.haul.site for shift in shifts if shift.haul)
    who = {"chipper": shifts[0].task.chipper, "to": ", ".join(sites)}
    return who | _when(book, shifts[0].task.week, shifts) | _amounts(shifts)


def _when(book: OrderBook, week: int, entries: Sequence[Shift | Delivery]) -> dict[str, Any]:
    dates = {"date": str(entries[0].day), "end_date": str(entries[-1].day)} if book.clock.dated else {}
    return {"week": book.clock.calendar.number(week), **dates}


def _amounts(entries: Sequence[Shift | Delivery]) -> dict[str, Any]:
    volume = math.fsum(entry.haul.volume for entry in entries if entry.haul)
    return {"m3": round(volume, 3), "loads": sum(entry.loads or 0 for entry in entries)}
