"""Changes to a stored pour. Each leaves the old and the new in its audit trail."""
