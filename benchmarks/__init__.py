"""The benchmark: `python -m benchmarks`, from the root of the repository."""
