"""What a column's header means: its field and its unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from chipbench.problems._forest.sheets import units
from chipbench.problems._forest.sheets.units import HA_PER_UNIT, HOURS_PER_UNIT, KM_PER_UNIT, M3_PER_UNIT, fold


@dataclass(frozen=True)
class Field:
    names: str
    """Its headers, folded and without spaces. Those after a bar count only when no better one is there."""
    units: Mapping[str, float] | None = None
    """The factor to our own unit from each that it may be in. None marks a field that is not a number."""
    repeatable: bool = False
    """Whether its reader decides what several such columns mean."""

    def rank(self, name: str) -> int | None:
        return next((rank for rank, names in enumerate(self.names.split("|")) if name in names.split()), None)


def _per(amounts: Mapping[str, float], divisors: Mapping[str, float]) -> dict[str, float]:
    """A header may name the divisor alone, as in "volume per ha"."""
    named = {**amounts, "": 1.0}
    return {f"{amount}/{divisor}": a / b for amount, a in named.items() for divisor, b in divisors.items()}


_POSITION = {"km": 1.0, "m": 1.0, "degrees": 1.0}
_WEEKS = {"weeks": 1.0}
_PER_AREA = _per(M3_PER_UNIT, HA_PER_UNIT) | {area: 1 / hectares for area, hectares in HA_PER_UNIT.items()}
_HOURS = HOURS_PER_UNIT | {"h/week": 1.0, "h/day": 1.0, "/week": 1.0, "/day": 1.0}
DEMAND_UNITS = tuple(M3_PER_UNIT | units.TONNES_PER_UNIT | units.GJ_PER_UNIT | units.ENERGY_OF_POWER)

STANDS = {
    "stand": Field(
        "stand stands standid standno standnr standnumber standname bevoksning bevoksningsnr bevoksningnr "
        "bevoksningsnummer bevoksningsid bevoksningid | id litra afdeling afd compartment | nr no number | name navn "
        "| bestand bestandnr bestaand avdelning abteilung kuvio"
    ),
    "district": Field(
        "district districtid districtno districtname relateddistrict distrikt distriktnr distriktsnr skovdistrikt "
        "| region omraade"
    ),
    "volume": Field(
        "volume vol productionvolume totalvolume maengde volumen flismaengde | quantity masse m3 "
        "| volum volym tilavuus | chipvolume loosevolume solidvolume standingvolume",
        M3_PER_UNIT,
    ),
    "area": Field("area areal | hectares hektar ha | daa acres fläche flaeche pintaala", HA_PER_UNIT),
    "volume_per_ha": Field("volumeperha volumeha volumeperhectare maengdeprha vedmasseprha m3/ha | m3/daa", _PER_AREA),
    "rate": Field(
        "rate productionrate chippingrate productivity ydelse produktivitet praestation | kapacitet m3/h",
        _per(M3_PER_UNIT, HOURS_PER_UNIT),
    ),
    "species": Field("species treespecies mainspecies traeart hovedtraeart | art"),
    "x": Field("x easting east xcoord xcoordinate xkoordinat utmx oest", _POSITION),
    "y": Field("y northing north ycoord ycoordinate ykoordinat utmy nord", _POSITION),
    "latitude": Field("latitude lat breddegrad", {"degrees": 1.0}),
    "longitude": Field("longitude lon long lng laengdegrad", {"degrees": 1.0}),
    "earliest_week": Field(
        "earliestweek earliest firstweek tidligsteuge tidligstuge tidligst | earliestdate tidligstedato",
        _WEEKS,
    ),
    "due_week": Field(
        "dueweek due latestweek deadline senesteuge senestuge senest frist | duedate latestdate senestedato", _WEEKS
    ),
}
DEMAND = {
    "week": Field(
        "week weeks weekno weeknr weeknumber isoweek uge ugenr ugenummer | period periode | uke vecka woche viikko"
    ),
    "year": Field("year aar | jahr vuosi"),
    "date": Field(
        "date timestamp datetime dato tidspunkt weekstart weekstarting | day dag month maaned | datum päivämäärä "
        "| monat kuukausi"
    ),
    "time": Field("time hour klokkeslaet kl tid"),
    "demand": Field(
        "demand weeklydemand heatdemand efterspoergsel behov flisbehov varmebehov | consumption forbrug heat varme "
        "heatoutput varmeproduktion energy energi load power effekt | volume maengde quantity delivery leverance "
        "m3 t kg gj mwh kwh gwh tj mw kw | forbruk förbrukning bedarf verbrauch kulutus mj gcal meterreading "
        "maalerstand cumulativedemand cumulativeenergy cumulativeheat cumulativeconsumption",
        dict.fromkeys(DEMAND_UNITS, 1.0),
        repeatable=True,
    ),
    "plant": Field("plant plantname plantid heatingplant vaerk varmevaerk | customer kunde", repeatable=True),
    "hours": Field("hours workinghours workhours availablehours timer arbejdstimer arbejdstid", _HOURS),
    "safety_stock": Field("safetystock minimumstock minstock sikkerhedslager minimumslager", M3_PER_UNIT),
}
DISTANCES = {
    "from": Field("from fromdistrict fra fradistrikt origin"),
    "to": Field("to todistrict til tildistrikt destination"),
    "distance": Field("distance afstand km | length m | avstand avstaand entfernung etäisyys miles", KM_PER_UNIT),
}
FIELDS = STANDS | DEMAND | DISTANCES

_ASIDE = re.compile(r"(?:in|i|per|pr|epsg\d*|utm\d*|utc|gmt|cet|local|cumulative|(?:19|20)\d\d)\b")


def is_per_area(unit: str | None) -> bool:
    """Of a volume's unit."""
    return unit is not None and unit.rpartition("/")[2] in HA_PER_UNIT


def meaning(header: str, fields: Mapping[str, Field]) -> tuple[str, int] | None:
    """The field that a header names, and how weakly. A unit, a year or a remark in brackets may follow the name.

    Of two volumes with one name, that of loose chips is the better, and that of solid wood the worse.
    """
    words = fold(re.split(r"[(\[]", header[:200])[0]).split()
    names = [str(units.unit_of(header)).lower()] if units.is_unit(header) else []
    for count in range(len(words), 0, -1):
        rest = " ".join(words[count:])
        if not rest or units.starts_with_unit(rest) or _ASIDE.match(rest):
            names.append("".join(words[:count]))
    for name in names:
        for key, field in fields.items():
            if (rank := field.rank(name)) is not None:
                unit = units.unit_of(header)
                doubt = (
                    2 if (unit or "").startswith("solid") else int(not (key == "volume" and units.says_loose(header)))
                )
                return "volume_per_ha" if key == "volume" and is_per_area(unit) else key, 3 * rank + doubt
    return None
