"""The plan for Google Earth."""
