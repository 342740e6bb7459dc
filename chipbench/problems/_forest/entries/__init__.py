"""The sheets of a plan's workbook that the planner fills in: what really happened, changes to the plan, and pins.

``rows`` is what they hold and ``layout`` how. ``writing`` and ``reading`` are each other's inverse, and ``stamp`` is a
hidden sheet with the plan as it was written.
"""
