"""Wearout's web application: settings, routes, and one Django app a subject."""
