"""A yearly plan as the planner reads it: timetable, tables, charts and maps."""
