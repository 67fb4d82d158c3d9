"""Interventions, observation periods and indicators."""
