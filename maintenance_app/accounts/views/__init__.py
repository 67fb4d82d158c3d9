"""Signing in, one's own account, and managing people."""
