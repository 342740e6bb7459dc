"""Work orders: what each chipper does and each site receives, day by day.

A problem lists its plan's tasks and shipments, and ``timetable`` puts them on the clock. ``views`` writes them as a
``page``, ``sheets``, ``ics`` and ``geojson``.
"""
