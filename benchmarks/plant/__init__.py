"""The whole application on a simulated plant, run as real processes and measured from outside."""
