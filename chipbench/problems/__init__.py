"""One package for each problem: its schema, checker, generator, readers and formulations."""
