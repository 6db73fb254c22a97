"""Core's types as they lie on the map: what reading makes, and the outputs take."""
