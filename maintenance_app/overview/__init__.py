"""Dashboard, search, reports, and the commands that span the whole plant."""
