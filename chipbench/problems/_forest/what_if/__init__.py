"""The same year under other figures.

``settings`` reads what to vary, and a problem's ``Subject`` applies it. ``study`` tabulates the cases,
``change`` judges their differences and ``page`` plots them.
"""
