"""Lifetimes, fits and recommendations for the plant's assets."""
