"""From the planner's workbook to a network."""
