"""Sharing a period's deliveries among trucks."""

from collections.abc import Sequence


def first_fit(amounts: Sequence[float], capacity: float) -> list[list[int]]:
    """The indices on each truck. Amounts above 0 go, largest first, on the first truck that has room."""
    trucks: list[list[int]] = []
    room: list[float] = []
    for index in sorted((i for i, amount in enumerate(amounts) if amount > 0), key=lambda i: -amounts[i]):
        truck = next((k for k, left in enumerate(room) if left >= amounts[index] - 1e-9), len(trucks))
        if truck == len(trucks):
            trucks.append([])
            room.append(capacity)
        trucks[truck].append(index)
        room[truck] -= amounts[index]
    return trucks
