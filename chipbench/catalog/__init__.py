"""From names, files, folders and suites to instances, and from tables to best-known values."""
