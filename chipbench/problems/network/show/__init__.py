"""A plan for people. ``ledger`` has its figures, ``decisions`` and ``tables`` arrange them, ``views`` writes them."""
