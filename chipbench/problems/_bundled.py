"""Where the bundled problems keep their instances."""

from pathlib import Path


def bundled_folder(problem: str) -> Path:
    """Where a bundled problem's instances are: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "_instances"
    return (installed if installed.is_dir() else package.parent / "instances") / problem
