"""Seeded measurements. `python -m benchmarks` runs all those of speed; `python -m benchmarks.<name>` runs one other."""
