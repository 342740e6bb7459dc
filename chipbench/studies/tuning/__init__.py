"""Tuning: a search for settings on some instances, and a test of the best on others."""
