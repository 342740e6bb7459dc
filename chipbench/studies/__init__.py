"""Comparisons that are described rather than typed: from Python, and every night."""
