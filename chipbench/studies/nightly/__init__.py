"""Runs a suite night after night, and tells regressions from noise and from a slow machine."""
