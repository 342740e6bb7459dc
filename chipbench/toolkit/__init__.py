"""What the bundled problems are built with, for anyone's problem.

Each module's ``__all__`` is public. They are separate so that a schema does not import a charting library.
"""
