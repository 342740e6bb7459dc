"""Running a network's year: what really happened, and a new plan for the weeks that are left.

``sheets`` turns a plan into a workbook's rows and reads them back. ``settling`` makes the rows a plan with a record,
with ``yields``, ``steps`` and ``deadlines``. ``books`` applies a record to its instance, and ``split`` and ``state``
make the weeks that are left an ordinary instance, which ``search`` gives to a solver. ``changes`` and ``telling``
report.
"""
