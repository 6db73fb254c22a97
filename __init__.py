"""Sensor Placement: where line-of-sight sensors should stand on terrain, and which way to face."""
