"""The exact model: how well one sensor detects each cell, and several together."""
