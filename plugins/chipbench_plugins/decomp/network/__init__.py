"""The default solver for the supply network."""
