"""The unit that a header states. One that is not known is given as written, so that it matches no field's units."""

import re
import unicodedata

M3_PER_UNIT = {"m3": 1.0, "litres": 0.001, "ft3": 0.028316846592, "yd3": 0.764554857984}
HA_PER_UNIT = {"ha": 1.0, "daa": 0.1, "ares": 0.01, "m2": 1e-4, "km2": 100.0, "acres": 0.40468564224}
KM_PER_UNIT = {"km": 1.0, "m": 0.001, "miles": 1.609344}
HOURS_PER_UNIT = {"h": 1.0, "minutes": 1 / 60}
TONNES_PER_UNIT = {"t": 1.0, "kg": 0.001, "kt": 1000.0}
GJ_PER_UNIT = {"GJ": 1.0, "MJ": 0.001, "TJ": 1e3, "kWh": 0.0036, "MWh": 3.6, "GWh": 3600.0, "Gcal": 4.1868}
GJ_PER_UNIT |= {"MMBtu": 1.05505585262}
ENERGY_OF_POWER = {"MW": "MWh", "kW": "kWh", "GW": "GWh"}

_METRES, _KILOMETRES = "met(?:re|er)s?", "kilomet(?:re|er)s?"
SOLID = "solid m3"
_SOLID = (
    r"[kev]?fm ?3?|m3 ?(?:f|sk|sub|sob|fub|fpb|ub|ob|fm)|festmeter|fastmeter|fastkubik\w*|fastmasse|"
    r"skogskubik\w*|kiinto\w*|solid|fast|fest|standing|staaende|roundwood|(?:over|under) ?bark"
)
_SAYS_SOLID = re.compile(rf"\b(?:{_SOLID})\b")
_SAYS_LOOSE = re.compile(r"\b(?:loose|bulk|chips?|flis\w*|loes\w*|s?rm|lm3|m3 ?(?:s|l|lv)|rummeter)\b")
_FORMS = {
    SOLID: SOLID,
    "dry tonnes": r"(?:dry|oven dry|bone dry) (?:t|tons?|tonnes?)|(?:t|tons?|tonnes?|kg) (?:dry|dm|ts|tm|atro|toerstof)"
    "|odt|bdt|tdm|atro",
    "short or long tons": "(?:short|long|us) tons?",
    "nautical miles": "nautical miles?|nmi|nm|soemil",
    "ft3": "ft3|cu ft|cubic f(?:ee|oo)t",
    "yd3": "yd3|cu yd|cubic yards?",
    "km2": f"km2|(?:sq|square) (?:km|{_KILOMETRES})",
    "m2": f"m2|sqm|kvm|(?:sq|square) (?:m|{_METRES})",
    "m3": f"m 3|m3|cbm|rm|srm|lm3|kbm|cu m|cubic {_METRES}|kubikmeter|rummeter",
    "litres": "lit(?:re|er)s?|dm3",
    "t": "t|tons?|tonnes?|tonn|tonnen",
    "ha": "ha|hectares?|hektar|hehtaaria?",
    "daa": "daa|de[ck]ares?|dekar",
    "ares": "ares",
    "acres": "acres?|ac",
    "km": f"km|{_KILOMETRES}",
    "m": f"m|{_METRES}",
    "miles": "mi|miles?",
    "degrees": "deg|degrees|grader|wgs ?84|epsg ?4326",
    "h": "h|hrs?|hours?|timer?",
    "minutes": "mins?|minutes?|minutter",
    "days": "days|dage",
    "feet": "ft|feet",
    "yards": "yd|yards",
    "cords": "cords?",
    "board feet": "mbf|board feet",
    "Scandinavian miles": "mil",
    **{unit: unit.lower() for unit in ("kg", "kt", *GJ_PER_UNIT, *ENERGY_OF_POWER)},
}
_PERIODS = {
    "h": "h|hrs?|hours?|timer?|t|tim|timme|std|stunde",
    "minutes": "min|minutes?",
    "day": "d|day|dag|doegn|dygn|tag",
    "week": "w|wk|week|uge|uke|vecka|woche|viikko",
    "month": "month|maaned|md|monat",
    "year": "year|yr|annum|aar|jahr",
}
_DIVISORS = {area: _FORMS[area] for area in HA_PER_UNIT} | _PERIODS


def _any_of(forms: dict[str, str]) -> re.Pattern[str]:
    return re.compile(r"\b(?:" + "|".join(f"({form})" for form in forms.values()) + r")\b")


_UNIT, _DIVISOR = _any_of(_FORMS), _any_of(_DIVISORS)
_BARE_DIVISORS = *HA_PER_UNIT, "h", "minutes", "day"
"""These need no "per", as in ``volume_m3_ha``."""
_MULTIPLE = re.compile(
    r"\b(?:x? ?10*00(?! percent)|000|10 ?[2369]|1e\d|hundreds?|thousands?|"
    r"tusinde?|tusen|tsd|tausend|millions?|millioner|mio|mill?|k)\b"
)
_RECORD = re.compile(r"(?:stand|bevoksning|row|plant|site|district|distrikt|period|periode|reading|\d+ \d+|\d{4})\b")
_REMARK = re.compile(
    r"\d+[a-z]?|(?:utm|epsg|etrs|euref|sweref|dktm|tm|gk|rd|zone|fy|q)\d*[a-z]{0,3}|"
    r"(?:estimat|forecast|plann|expect|measur|calculat|predict|project|budget|approx|assum|deliver|harvest|chip|"
    r"survey|revis|updat|adjust|round|correct|averag|cumul|a[ck]{2}umul|kumul|anslaa|forvent|beregn|skoen|planl)\w*|"
    r"actual|total|sum|net|netto|gross|brutto|loose|bulk|fresh|green|wet|wood|fuel|flis|loes|est|ca|avg|mean|min|max|"
    r"new|old|final|draft|plan|optional|required|valgfri|available|productive|effective|working|normal|prognose|maalt|"
    r"spruce|pine|fir|beech|oak|birch|softwood|hardwood|conifers?|inventory|history|historical|scenario|base|last|"
    r"weeks|uger|weekly|daily|hourly|monthly|iso|no|nr|number|inclusive|incl|excl|meter|readings?|running|ytd|"
    r"east(?:ing)?|north(?:ing)?|oest|nord|[enxy]|lat|lon|latitude|longitude|decimal|dd|gps|cent(?:re|er|roid)|"
    r"road|driving|straight|line|one|way|from|to|fra|til|stands?|districts?|distrikt|plants?|bevoksning|"
    r"of|the|and|or|in|i|alt|for|at|by|if|any|see|notes?|" + _PERIODS["week"]
)
_LETTERS = str.maketrans({"æ": "ae", "ø": "oe", "å": "aa", "^": ""})
_SIGNS = {"%": " percent ", "€": " eur ", "$": " usd ", "£": " gbp ", "°": " deg "}


def fold(text: str) -> str:
    """Lower-case words with one space between them."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold().translate(_LETTERS)))


def is_known(unit: str) -> bool:
    return all(part in _FORMS or part in _DIVISORS for part in unit.removeprefix("/").split("/"))


def is_remark(words: str) -> bool:
    """Whether they only qualify a figure, as "forecast 2025" does. A point of the compass may be a name."""
    return all(
        _REMARK.fullmatch(word) and word not in ("north", "east", "nord", "oest") for word in fold(words).split()
    )


def spell(unit: str) -> str:
    return unit if is_known(unit) else f"{unit}, which is no known unit"


def starts_with_unit(words: str) -> bool:
    return bool(_UNIT.match(words) or _SAYS_SOLID.match(words) or words.startswith("loose"))


def says_loose(header: str) -> bool:
    """Whether a header says that its m³ are of chips."""
    return bool(_SAYS_LOOSE.search(fold(header)))


def is_unit(text: str) -> bool:
    """Whether the text is a known unit and nothing else."""
    words = _words(text[:200])
    if not (found := _UNIT.match(words)):
        return False
    return not (rest := words[found.end() :].strip()) or bool(_DIVISOR.fullmatch(rest.removeprefix("per ")))


def unit_of(header: str) -> str | None:
    """As ``m3``, ``m3/ha`` or ``/ha``. Words in brackets or after "in" are a unit, unless they are a known remark."""
    header = re.sub(r"(?i)\[?\b[ht]{1,2}\]?:mm(?::ss)?\b", "h", header[:200])
    name, *bracketed = re.split(r"[(\[]", header, maxsplit=1)
    parts = [_words(" ".join(bracketed)), re.sub(r"^min (?=\w)", "", _words(name))]
    if not any(SOLID in part for part in parts):
        return _unit_in(parts)
    plain = _unit_in([re.sub(rf"{SOLID}|\bwood\b", "", part).strip() for part in parts]) or ""
    if plain[:1] in ("", "/"):
        return _unit_in(parts)
    return f"solid {plain}" if plain.partition("/")[0] in M3_PER_UNIT else plain


def _unit_in(parts: list[str]) -> str | None:
    amounts = [re.split(r"\bper\b", part)[0] for part in parts] + [part.partition(" in ")[2] for part in parts]
    found = next(filter(None, map(_UNIT.search, amounts)), None)
    if unknown := _unknown(parts, found):
        return repr(unknown)
    unit = _name(found, _FORMS) if found else ""
    after = found.string[found.end() :].strip() if found else ""
    if (bare := _DIVISOR.match(after)) and _name(bare, _DIVISORS) in _BARE_DIVISORS:
        return f"{unit}/{_name(bare, _DIVISORS)}"
    divisors = [rest.strip() for part in parts for rest in re.split(r"\bper\b", part)[1:]]
    names = (_divisor(rest) for rest in divisors if not _RECORD.match(rest))
    return "/".join([unit, *dict.fromkeys(names)]) or None


def _words(text: str) -> str:
    """Folded, with "per" for each way to write a division, and one name for m³ of solid wood."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = re.sub(r"\bper ?cent\b", "%", re.sub(r"\b([kmg]w)[ ·*]h\b", r"\1h", text))
    text = re.sub(r"([a-z]+)\^?[-−]1\b", r" per \1", re.sub(r"\bk-m3", "fm3", text))
    pieces = [fold(piece.translate(str.maketrans(_SIGNS))) for piece in text.split("/")]
    words = pieces[0]
    for piece in pieces[1:]:
        after_unit = any(found.end() == len(words) for form in (_UNIT, _SAYS_SOLID) for found in form.finditer(words))
        before_divisor = _DIVISOR.match(piece) and not (piece[:2].strip() == "t" and not after_unit)
        words += f" per {piece}" if after_unit or before_divisor else f" {piece}"
    words = _SAYS_SOLID.sub("solid", re.sub(r"\b(?:pr|pro|je)\b", "per", words))
    return re.sub(rf"\b(?:(?:{_FORMS['m3']}) )?solid(?: solid| wood| (?:{_FORMS['m3']}))*\b", SOLID, words).strip()


def _unknown(parts: list[str], found: re.Match[str] | None) -> str | None:
    """The words that stand where a unit would, or that multiply it."""
    for part in parts:
        multiple = _MULTIPLE.search(part)
        if multiple and not (found and multiple[0] == found[0] and len(_UNIT.findall(part)) == 1):
            return part[multiple.start() :] if not found or found[0] in part[multiple.start() :] else part
    if found:
        return None
    bracketed, name = (re.split(r"\bper\b", part)[0].strip() for part in parts)
    for words in bracketed, "".join(re.split(r" (?:in|i) ", name, maxsplit=1)[1:]):
        if not all(map(_REMARK.fullmatch, words.split())):
            return words
    return None


def _divisor(words: str) -> str:
    found = _DIVISOR.match(words)
    return _name(found, _DIVISORS) if found else repr(words)


def _name(found: re.Match[str], forms: dict[str, str]) -> str:
    assert found.lastindex is not None
    return list(forms)[found.lastindex - 1]
