"""What every app shares: roles, change history, lists, forms, charts, exports and wording."""
