"""Sensors that are in place, with their values."""
