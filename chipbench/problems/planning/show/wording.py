"""The sentences that the terminal, the page and the workbook share."""

from chipbench.problems.planning.show.year import ACCEPTED_RISK, Year
from chipbench.toolkit.tables import count, number

_MOST_WEEKS_NAMED = 8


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
            f"{worst.risk:.0%} in week {worst.number}. A safety stock lowers it."
        )
    return (
        f"If each week's demand varies by {100 * year.demand_noise:g}% (one standard deviation, normal and "
        f"independent) and the plan is never revised, the chance of running short {finding}"
    )


def working_day(year: Year) -> str:
    clock = year.clock
    text = f"Weeks start on Monday at {clock.day_start:%H:%M}, with {clock.day_hours:g} hours a day."
    lengths = {week.number: clock.day_length(week.hours()) for week in year.weeks}
    if long := [f"{week} ({hours:,.1f} h)" for week, hours in lengths.items() if hours > clock.day_hours + 1e-6]:
        more = len(long) - _MOST_WEEKS_NAMED
        named = ", ".join(long[:_MOST_WEEKS_NAMED]) + (f" and {more:,} more" if more > 0 else "")
        text += f" Seven such days are too few, so the days are longer, in week {named}."
    if max(lengths.values()) > 24:
        text += " Where a day would need more than 24 hours, the times are squeezed to fit and only give the order."
    return text


def findings(year: Year) -> list[str]:
    return [sentence for sentence in (work(year), saving(year), risk(year)) if sentence]
