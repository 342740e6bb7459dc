"""Runs each solver in a fresh, supervised process, and checks all that it hands in."""
