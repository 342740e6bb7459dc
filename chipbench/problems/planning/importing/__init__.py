"""From the planner's spreadsheets to an instance."""
