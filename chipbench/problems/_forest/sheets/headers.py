"""What a column's header means: its field and its unit, in English or Danish."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Field:
    names: str
    """Its headers, folded and without spaces. Those after a bar count only when no better one is there."""
    units: Mapping[str, float] | None = None
    """The factor to our own unit from each that it may be in. None marks a field that is not a number."""

    def rank(self, name: str) -> int | None:
        return next((rank for rank, names in enumerate(self.names.split("|")) if name in names.split()), None)


_M3 = {"m3": 1.0}
KM_PER_UNIT = {"km": 1.0, "m": 0.001, "miles": 1.609344}
_POSITION = {"km": 1.0, "m": 1.0, "degrees": 1.0}
DEMAND_UNITS = "m3", "t", "kg", "GJ", "MWh", "kWh", "GWh", "TJ", "MW", "kW"

STANDS = {
    "stand": Field(
        "stand stands standid standno standnr standnumber standname bevoksning bevoksningsnr bevoksningnr "
        "bevoksningsnummer bevoksningsid bevoksningid | id litra afdeling afd compartment | nr no number | name navn"
    ),
    "district": Field(
        "district districtid districtno districtname relateddistrict distrikt distriktnr distriktsnr skovdistrikt "
        "| region omraade"
    ),
    "volume": Field("volume vol productionvolume totalvolume maengde volumen flismaengde | quantity masse m3", _M3),
    "area": Field("area areal | hectares hektar ha", {"ha": 1.0, "m2": 1e-4}),
    "volume_per_ha": Field("volumeperha volumeha volumeperhectare maengdeprha vedmasseprha m3/ha", {"m3/ha": 1.0}),
    "rate": Field(
        "rate productionrate chippingrate productivity ydelse produktivitet praestation | kapacitet m3/h", {"m3/h": 1.0}
    ),
    "species": Field("species treespecies mainspecies traeart hovedtraeart | art"),
    "x": Field("x easting east xcoord xcoordinate xkoordinat utmx oest", _POSITION),
    "y": Field("y northing north ycoord ycoordinate ykoordinat utmy nord", _POSITION),
    "latitude": Field("latitude lat breddegrad", {"degrees": 1.0}),
    "longitude": Field("longitude lon long lng laengdegrad", {"degrees": 1.0}),
    "earliest_week": Field("earliestweek earliest firstweek tidligsteuge tidligstuge tidligst", {}),
    "due_week": Field("dueweek due latestweek deadline senesteuge senestuge senest frist", {}),
}
DEMAND = {
    "week": Field("week weeks weekno weeknr weeknumber isoweek uge ugenr ugenummer | period periode"),
    "year": Field("year aar"),
    "date": Field("date timestamp datetime dato tidspunkt weekstart weekstarting | day dag month maaned"),
    "time": Field("time hour klokkeslaet kl tid"),
    "demand": Field(
        "demand weeklydemand heatdemand efterspoergsel behov flisbehov varmebehov | consumption forbrug heat varme "
        "heatoutput varmeproduktion energy energi load power effekt | volume maengde quantity delivery leverance "
        + " ".join(DEMAND_UNITS).lower(),
        dict.fromkeys(DEMAND_UNITS, 1.0),
    ),
    "hours": Field("hours workinghours workhours availablehours timer arbejdstimer arbejdstid", {"h": 1.0}),
    "safety_stock": Field("safetystock minimumstock minstock sikkerhedslager minimumslager", _M3),
}
DISTANCES = {
    "from": Field("from fromdistrict fra fradistrikt origin"),
    "to": Field("to todistrict til tildistrikt destination"),
    "distance": Field("distance afstand km | length m", KM_PER_UNIT),
}
FIELDS = STANDS | DEMAND | DISTANCES

_CUBIC, _PER, _HOUR = "(?:m 3|m3|cbm|rm|kbm|cubic met(?:re|er)s?)", " (?:per |pr )?", "(?:h|hr|hours?|timer?)"
_UNITS = {
    "thousands": r"(?:x ?)?1 ?000|000|thousands?|tusinde?",
    "m3/ha": f"{_CUBIC}{_PER}(?:ha|hectare|hektar)",
    "m3/h": f"{_CUBIC}{_PER}(?:{_HOUR}|t)",
    "m3/day": f"{_CUBIC}{_PER}(?:day|dag)",
    "m3/min": f"{_CUBIC}{_PER}min",
    "m3": _CUBIC,
    "m2": "m2",
    "t": "t|tons?|tonnes?",
    "ha": "ha|hectares?|hektar",
    "km": "km|kilomet(?:re|er)s?",
    "m": "m|met(?:re|er)s?",
    "miles": "mi|miles",
    "degrees": "deg|degrees|grader|wgs ?84|epsg ?4326",
    "h": _HOUR,
    "minutes": "min|minutes|minutter",
    "days": "days|dage",
    "acres": "acres?",
    "feet": "ft3?|feet",
    "MJ": "mj",
} | {unit: unit.lower() for unit in DEMAND_UNITS[2:]}
_UNIT = re.compile(r"\b(?:" + "|".join(f"({form})" for form in _UNITS.values()) + r")\b")
_ASIDE = re.compile(r"(?:in|i|per|pr|epsg\d*|utm\d*|(?:19|20)\d\d)\b")
_LETTERS = str.maketrans({"æ": "ae", "ø": "oe", "å": "aa", "^": ""})


def fold(text: str) -> str:
    """Lower-case words with one space between them."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold().translate(_LETTERS)))


def unit_of(header: str) -> str | None:
    words = fold(header)
    if re.search(r"\b(?:1 ?000|thousands?)\b", words):
        return "thousands"
    bracketed = fold(" ".join(re.findall(r"[(\[].*", header)))
    found = _UNIT.search(bracketed) or _UNIT.search(words)
    return list(_UNITS)[found.lastindex - 1] if found and found.lastindex else None


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(fold(text)))


def meaning(header: str, fields: Mapping[str, Field]) -> tuple[str, int] | None:
    """The field that a header names, and how weakly. A unit, a year or a remark in brackets may follow the name."""
    words, unit = fold(re.split(r"[(\[]", header[:200])[0]).split(), unit_of(header[:200])
    names = [unit.lower()] if unit and is_unit(header) else []
    for count in range(len(words), 0, -1):
        rest = " ".join(words[count:])
        if not rest or _UNIT.match(rest) or _ASIDE.match(rest):
            names.append("".join(words[:count]))
    for name in names:
        for key, field in fields.items():
            if (rank := field.rank(name)) is not None:
                per_hectare = key == "volume" and unit in ("m3/ha", "ha")
                return "volume_per_ha" if per_hectare else key, rank
    return None
