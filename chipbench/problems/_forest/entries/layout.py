"""The entry sheets' names, notes and columns."""

from dataclasses import dataclass
from typing import Literal

from chipbench.problems._forest.entries.rows import BOUGHT, Count, Forest, Row, Rule, Shift, Supply, Work

CHOICES = {"done": ("yes", "no", "partly", "finished"), "rule": ("pin", "forbid")}


@dataclass(frozen=True)
class Field:
    key: str
    """In the sheet's kind of row."""
    header: str
    kind: str
    """``week``, ``amount``, ``count``, a key of ``CHOICES``, or a kind of id."""
    role: Literal["key", "plan", "entry", "shown"]
    """A key is never blank. Keys and the plan's cells may be edited, and what is only shown is not read."""
    hint: str = ""


@dataclass(frozen=True)
class Sheet:
    key: str
    """In ``Entries``."""
    name: str
    row: type[Row]
    note: str
    fields: list[Field]

    @property
    def open_ended(self) -> bool:
        """Whether rows may have to be added. The others have one for every week."""
        return self.row not in (Count, Shift)


_WEEK = Field("week", "Week", "week", "key")
_CHIPPER = Field("chipper", "Chipper", "chipper", "key")
_STAND = Field("stand", "Stand", "stand", "key")
_DONE = (
    "yes: this row was done. no: it was not, and the wood returns to the pool. partly: the stand is begun, and "
    "Actual m³ says how far. finished: nothing is left, whatever the plan says."
)


def sheets(forest: Forest) -> list[Sheet]:
    def own(*fields: Field) -> list[Field]:
        return list(fields) if forest.network else []

    what = "week, chipper or destination" if forest.network else "week"
    unit = "MWh" if forest.network else "m³"
    work = Sheet(
        "work",
        "Enter work",
        Work,
        "Fill in the yellow cells for the weeks that are over. A BLANK ROW IN THOSE WEEKS MEANS DONE AS PLANNED, so "
        f"mark each row that was not. The weeks are over up to the last one with an entry.\n{_DONE}\n"
        f"For another {what}, whether it has happened or is your wish, change that cell. Add a row at the end for "
        "another stand; with no m³, it is all of the stand.",
        [
            _WEEK,
            *own(_CHIPPER),
            Field("order", "Order", "count", "plan", "Its place in the week. Blank means wherever it fits."),
            _STAND,
            Field("district", "District", "district", "shown"),
            *own(Field("site", "To", "site", "plan", "The plant or terminal that gets the chips.")),
            Field("planned", "Planned m³", "amount", "plan" if forest.network else "shown"),
            Field("done", "Done", "done", "entry", _DONE),
            Field("actual", "Actual m³", "amount", "entry", "Loose m³ of this row. Blank means as planned."),
            Field("left", "m³ left", "amount", "entry", "Of a stand that is partly done. Blank: the estimate's rest."),
        ],
    )
    counts = Sheet(
        "counts",
        "Enter stock",
        Count,
        "Enter a stock as it was counted at the END of a week. A blank means that the books are right."
        + "\nGive MWh or loose m³, which are taken to have a terminal's own moisture, or 40% at a plant."
        * forest.network,
        [
            _WEEK,
            *own(Field("site", "Site", "site", "key")),
            Field("planned", f"Planned {unit}", "amount", "shown"),
            *own(Field("energy", "Counted MWh", "amount", "entry")),
            Field("volume", "Counted m³", "amount", "entry"),
        ],
    )
    shifts = Sheet(
        "shifts",
        "Enter hours",
        Shift,
        "A breakdown is a change of hours: enter those that are left in each week, or 0. A blank means as usual.\n"
        "If a chipper is not where its work has taken it, enter its district at the end of the last week that is over.",
        [
            _WEEK,
            *own(_CHIPPER),
            Field("usual", "Usual hours", "amount", "shown"),
            Field("hours", "Changed hours", "amount", "entry"),
            Field("district", "Is in district", "district", "entry"),
        ],
    )
    supplies = Sheet(
        "supplies",
        "Enter supplies",
        Supply,
        ("Transfers from terminals, and purchases" if forest.network else "Purchases")
        + ". A blank means as planned, and 0 that there was none."
        + f"\nAdd a row for any other, from a terminal or from '{BOUGHT}'." * forest.network,
        [
            _WEEK,
            *own(Field("source", "From", "source", "key"), Field("plant", "To", "plant", "key")),
            Field("planned", f"Planned {unit}", "amount", "plan"),
            Field("actual", f"Actual {unit}", "amount", "entry"),
        ],
    )
    rules = Sheet(
        "rules",
        "Enter pins",
        Rule,
        f"pin: the stand must be chipped, in the week{' and by the chipper' * forest.network} that you give, if any. "
        "forbid: it must not be; with nothing more, not this year.\n"
        "Last week makes a stretch of weeks. A row holds until you delete it.",
        [
            _STAND,
            Field("rule", "Pin or forbid", "rule", "key"),
            Field("week", "Week", "week", "entry"),
            Field("last_week", "Last week", "week", "entry"),
            *own(Field("chipper", "Chipper", "chipper", "entry")),
        ],
    )
    return [work, counts, shifts, supplies, rules]
