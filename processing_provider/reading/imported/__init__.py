"""Sorts a whole drawing into a site: obstacles, areas, doors, mounts and a background."""
