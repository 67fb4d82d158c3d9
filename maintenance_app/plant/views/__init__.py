"""The plant's pages."""
