"""How fast each stand is chipped: by its own rate, by its species, or by a flag."""

import csv
import functools
import unicodedata
from collections import Counter
from importlib.resources import files

from chipbench.problems._forest.sheets.tables import Table
from chipbench.problems._forest.sheets.units import fold
from chipbench.toolkit.tables import count, some

_FIELD_RATES = 60, 200


def read_rates(table: Table, usual: float | None) -> dict[int, float]:
    """A row's own rate comes first, then its species's, then the flag, then the ``usual`` one."""
    account, rates = table.account, table.numbers("rate")
    for row in table.rows:
        if rates.get(row) == 0:
            table.fault(row, "rate", "is 0. Give the m³ chipped in an hour.")
    species = {row: table.text(row, "species") for row in table.rows if row not in rates}
    if not account.settings.no_species_rates:
        rates |= _by_species(table, species)
    lacking, default = [row for row in species if row not in rates], account.settings.rate
    unknown = some((repr(species[row]) for row in lacking if species[row]), 20) * (
        not account.settings.no_species_rates
    )
    if default is None and lacking and usual and table.is_empty("rate"):
        default = account.setting("rate", {"rate": (usual, "m³ an hour")})
    if lacking and default is not None:
        known = f"; no rate is known for the species {unknown}" * bool(unknown)
        account.understood.append(f"Rates: {default:g} m³ an hour (--rate), for {count(len(lacking), 'stand')}{known}")
        account.derived.append(f"{len(lacking):,} rates are set to {default:g} m³ an hour.")
        return rates | dict.fromkeys(lacking, default)
    if lacking and not rates and "rate" not in table:
        cure = ", or one for all with --rate M3_PER_HOUR"
        table.lacks("rate", cure + f" (no rate is known for {unknown})" * bool(unknown))
        return rates
    for row in lacking:
        named = species[row] and unknown
        found = f"no rate is known for the species {species[row]!r}" if named else "is blank"
        key = "species" if named or "rate" not in table else "rate"
        table.fault(row, key, f"{found}. Give the row a rate, or give --rate for all that have none.")
    return rates


def _by_species(table: Table, species: dict[int, str]) -> dict[int, float]:
    account = table.account
    known = {name: _look_up(name) for name in set(species.values())}
    found = {row: pair for row, name in species.items() if (pair := known[name])}
    for (code, rate), stands in sorted(Counter(found.values()).items()):
        names = some((repr(species[row]) for row in found if found[row][0] == code and species[row] != code), 10)
        called = f" ({names})" * bool(names)
        account.understood.append(f"Rates: {rate:g} m³ an hour for {code}{called}, in {count(stands, 'stand')}")
    if rates := {row: rate for row, (_, rate) in found.items()}:
        account.derived.append(f"{len(rates):,} rates are the means by species of Assimizele (2012).")
        account.warnings.append(
            f"{table.grid.place()}: the rates by species are the thesis's, up to {max(rates.values()):g} m³ an hour. "
            f"They are several times those of field studies (about {_FIELD_RATES[0]} to {_FIELD_RATES[1]}), so the "
            "plan may allow too few hours. Give a column of your own rates, or --rate X --no-species-rates."
        )
    return rates


def _look_up(name: str) -> tuple[str, float] | None:
    """A name may have another in brackets."""
    return next(filter(None, (_species().get(_plain(part)) for part in [name, *name.split("(", 1)])), None)


@functools.cache
def _species() -> dict[str, tuple[str, float]]:
    """The Danish code and the thesis's mean m³ an hour, by each name."""
    lines = files(__package__).joinpath("species_rates.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.reader(lines[1:])
    return {_plain(name): (code, float(rate)) for code, rate, names in rows for name in (*names.split("|"), code)}


def _plain(name: str) -> str:
    """The same for Rødgran, Roedgran and Rodgran."""
    letters = unicodedata.normalize("NFKD", fold(name)).encode("ascii", "ignore").decode()
    return letters.replace(" ", "").replace("oe", "o").replace("aa", "a").replace("ae", "a")
