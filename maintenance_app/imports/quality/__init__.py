"""What in the stored history would bend the analysis."""
