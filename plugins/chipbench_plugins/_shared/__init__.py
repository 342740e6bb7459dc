"""What several bundled solvers use."""
