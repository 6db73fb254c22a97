"""Looks for what would make a figure mislead, and says so before the work."""
