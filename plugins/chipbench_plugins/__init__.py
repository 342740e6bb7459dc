"""The solvers that ship with chipbench. Each loads by entry point and uses only the public API."""
