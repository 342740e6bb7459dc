"""Planning the rest of a year that has begun.

``split`` turns the weeks still to come into an instance of their own, which any solver can take. ``count`` corrects the
books to the stock that was counted, ``actuals`` the instance to all that is entered in the workbook's ``sheets``, and
``changes`` compares the new plan with the old.
"""
