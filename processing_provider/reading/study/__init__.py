"""Puts a run's terrain, targets, sites and settings together as core's types."""
