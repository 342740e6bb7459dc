"""Run records, their store, and what can be concluded from them."""
