"""The flags of `chipbench show` for a yearly plan."""

import re

from chipbench import Option
from chipbench.problems._forest.orders.options import order_options


def _share(text: str) -> float:
    """A bare number above 1 is refused, since 20 could mean 20% or twenty times."""
    found = re.fullmatch(r"([0-9]{1,4}(?:[.,][0-9]+)?) ?(%?)", text)
    value = float(found[1].replace(",", ".")) if found else 0.0
    if not found or (value > 1 and not found[2]):
        raise ValueError(f"is {text!r}. Give a percentage with its sign, as in 15%, or a fraction, as in 0.15.")
    return value / 100 if found[2] else value


OPTIONS = (
    *order_options(day_hours="8"),
    Option("policy_share", "20%", "Today's stock, as a share of mean weekly production.", metavar="P%", parse=_share),
    Option(
        "demand_noise",
        "10%",
        "The standard deviation of a week's demand, as a share of it.",
        metavar="P%",
        parse=_share,
    ),
)
