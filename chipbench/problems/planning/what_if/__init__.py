"""The same year under other figures.

``variations`` makes the cases, ``study`` tabulates them and ``page`` plots them.
"""
