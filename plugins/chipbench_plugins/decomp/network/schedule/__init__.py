"""Simulated annealing over whole stands: who chips each, when, and where its loads go."""
