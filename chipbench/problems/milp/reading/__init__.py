"""Reads MPS and LP files with the parser of HiGHS.

That parser passes over some faults and extensions in silence, so ``mps`` and ``lp`` first screen the text: they refuse
what it would misread, and respell what it cannot read, line for line.
"""
