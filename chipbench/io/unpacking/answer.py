"""What the unpacking process sends back."""

from dataclasses import dataclass

SAVE_AGAIN = "If it has a password, remove it; otherwise save it again as xlsx."


class Unreadable(Exception):
    """Holds the complaint and its cure, without the file's name."""


@dataclass
class Sheet:
    name: str
    rows: list[list[object]]
    merged: dict[tuple[int, int], object]
