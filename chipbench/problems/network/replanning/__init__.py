"""Running a network's year: what really happened, and a new plan for the weeks that are left.

A plan's ``record`` amends its instance. ``books`` applies it, and ``split`` makes the weeks that are left an ordinary
instance, which any solver and the checker can take.
"""
