"""The largest year that a file or a sheet may hold, and the files that a plan's workbook may be saved as."""

MAX_DISTRICTS = 2_000
MAX_WEEKS = 1_000
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
