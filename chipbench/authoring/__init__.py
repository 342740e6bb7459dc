"""Help for those who write plugins: a starter to begin from, and the conformance kit."""
