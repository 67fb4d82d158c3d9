"""Seeded measurements of quality and speed. Run one with `python -m benchmarks.<name>` from the checkout."""
