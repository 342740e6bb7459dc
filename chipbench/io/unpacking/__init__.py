"""Turns a workbook into rows of cells, in a process of its own.

calamine sizes its arrays by what a file claims, and on a damaged one it may panic, abort or never end. No check short
of parsing the file foresees all that, so the parsing is watched from outside.
"""
