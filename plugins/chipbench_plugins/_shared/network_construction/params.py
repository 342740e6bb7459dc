"""The rules of thumb by which a network is planned."""

from typing import Literal, NamedTuple

from chipbench_plugins._shared.params import Count, NonNegative, Params, Positive


class Policy(NamedTuple):
    """How one pass through the year decides."""

    ahead: int
    """The weeks of demand that are stocked up for."""
    terminals: bool
    """Whether terminals hold what the plants have no room for."""
    caution: Literal["none", "due first", "needs only"]
    """With ``due first``, due stands are begun as early as can be, and until they are done no other is carried over.
    With ``needs only``, plants that can buy also get no wood but that of due stands."""
    any_stand: bool = False
    """Whether a stand may be begun that will close before it is finished."""


class ConstructionParams(Params):
    weeks_ahead: tuple[int, ...] = (2, 0, 6, 16, 1000)
    """The look-aheads that are tried until one gives a plan. A longer one risks less and holds more."""
    due_lead: NonNegative = 2.0
    """Weeks to spare with which a due stand calls a chipper. Fewer save moves, and risk being late."""
    move_weeks: Positive = 1.0
    """A move's cost is spread over this many weeks of a site's order. More moves sooner to nearer wood."""
    random_passes: Count = 200
    """Passes with shuffled priorities, made only if no policy gives a plan."""
    noise: NonNegative = 0.5
    """The spread of those passes' factors on costs and due weeks."""
