"""Figures of a valid instance that are unlikely to be meant."""

from collections.abc import Iterator, Sequence

from chipbench.problems.network.schema import Instance

_LARGE_LOSS = 0.2
_DENSEST_WOOD = 1.5


def doubts(instance: Instance) -> Iterator[str]:
    groups: dict[str, Sequence[object]] = {
        "terminals": instance.terminals,
        "plants": instance.plants,
        "stands": instance.stands,
    }
    moistures = [(f"drying[{name!r}]", max(curve)) for name, curve in instance.drying.items()]
    moistures += [
        (f"{group}[{index}].{key}", value)
        for group, parts in groups.items()
        for index, part in enumerate(parts)
        for key in ("moisture", "max_moisture")
        if isinstance(value := vars(part).get(key), float) and value < 1
    ]
    if fraction := next(((place, value) for place, value in moistures if 0 < value < 1), None):
        place, value = fraction
        yield f"{place}: a moisture of {value:g} is below 1%. Write {100 * value:g} for {value:.0%}."
    if lossy := next((terminal for terminal in instance.terminals if terminal.loss > _LARGE_LOSS), None):
        advice = f"loss is a fraction, so write {lossy.loss / 100:g} for {lossy.loss:g}%."
        yield f"terminal {lossy.id!r} loses {lossy.loss:.0%} of its stock each week. {advice}"
    if instance.dry_density > _DENSEST_WOOD:
        yield f"dry_density is {instance.dry_density:g}, more than any wood's. It is in tonnes per m³, as in 0.15."
