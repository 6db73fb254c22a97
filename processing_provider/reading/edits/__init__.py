"""Brings the fields of edited sensors in line with each other, and with the plan's inputs."""
