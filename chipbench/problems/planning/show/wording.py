"""The sentences that the terminal, the page and the workbook share."""

from chipbench.problems._forest.calendar import week_name
from chipbench.problems.planning.oversize import oversize_finding
from chipbench.problems.planning.show.year import ACCEPTED_RISK, WeekFigures, Year
from chipbench.toolkit.tables import count, number


def title(year: Year) -> str:
    return f"Chipping plan: {year.instance.name}"


def week(week: WeekFigures) -> str:
    said = f"The work takes {week.hours():,.1f} of {week.available:g} hours."
    return said + f" Buy {number(week.bought)} m³." * bool(week.bought)


def work(year: Year) -> str:
    stands, left = len(year.instance.stands), year.left_standing
    chipped, km = sum(week.chipped for week in year.weeks), sum(step.task.km or 0.0 for step in year.drives)
    used, available = sum(week.hours() for week in year.weeks), sum(week.available for week in year.weeks)
    return (
        f"The plan chips {stands - len(left):,} of {count(stands, 'stand')}, {number(chipped)} m³, in {used:,.1f} of "
        f"{available:,.1f} hours, with {count(len(year.drives), 'move')} between districts ({km:,.1f} km). "
        f"It leaves {number(sum(stand.volume for stand in left))} m³ standing."
    )


def saving(year: Year) -> str:
    """Empty for an infeasible plan, which saves nothing."""
    if not year.verdict.feasible:
        return ""
    effect = f"saves {number(year.saving)}" if year.saving >= 0 else f"pays {number(-year.saving)} more"
    return (
        f"Today's policy holds {100 * year.policy_share:g}% of mean weekly production, {number(year.policy_stock)} m³. "
        f"This plan holds {year.mean_stock:,.2f} m³ on average, and so {effect} in holding cost over "
        f"{count(len(year.weeks), 'week')}."
    )


def risk(year: Year) -> str:
    worst = max(year.weeks, key=lambda week: round(week.risk, 2))
    risky = sum(week.risk > ACCEPTED_RISK for week in year.weeks)
    finding = f"is at most {ACCEPTED_RISK:.0%} in every week."
    if risky:
        finding = (
            f"is above {ACCEPTED_RISK:.0%} in {risky:,} of {count(len(year.weeks), 'week')}, and reaches "
            f"{worst.risk:.0%} in week {week_name(year.clock.calendar, worst.number)}. A safety stock lowers it."
        )
    return (
        f"If each week's demand varies by {100 * year.demand_noise:g}% (one standard deviation, normal and "
        f"independent) and the plan is never revised, the chance of running short {finding}"
    )


def findings(year: Year) -> list[str]:
    return [
        sentence for sentence in (work(year), oversize_finding(year.instance), saving(year), risk(year)) if sentence
    ]
