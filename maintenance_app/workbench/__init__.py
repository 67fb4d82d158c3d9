"""Calculations on data that an engineer supplies, and the studies saved from them."""
