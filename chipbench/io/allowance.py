"""What a table may unfold into. It grows with the file's size on disk, so that only a large file can cost much."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

MOST_COLUMNS = 16_384
"""As in a spreadsheet."""
_BYTES_PER_CELL = 42
"""calamine keeps 32 for each cell of a sheet's rectangle, blank or not."""


@dataclass(frozen=True)
class Allowance:
    size: int
    """The file's, in bytes."""

    @classmethod
    def of(cls, path: Path, content: bytes) -> "Allowance":
        """A gzipped file is smaller than its content, and a pipe has no size."""
        with suppress(OSError):
            return cls(path.stat().st_size or len(content))
        return cls(len(content))

    @property
    def markup(self) -> int:
        """Bytes of XML in a workbook."""
        return 32 * 2**20 + 200 * self.size

    @property
    def rows(self) -> int:
        """Rows that are not blank."""
        return 50_000 + self.size // 2

    @property
    def cells(self) -> int:
        """Cells that are not blank."""
        return 500_000 + 4 * self.size

    @property
    def area(self) -> int:
        """Cells, blank ones too."""
        return self.memory // _BYTES_PER_CELL

    @property
    def memory(self) -> int:
        """Bytes, for the process that unpacks a workbook."""
        return 220 * 2**20 + 80 * self.size

    @property
    def seconds(self) -> float:
        """CPU time, for that process."""
        return 5 + 20 * self.size / 2**20
