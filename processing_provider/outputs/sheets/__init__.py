"""A page for each camera, for whoever installs it."""
