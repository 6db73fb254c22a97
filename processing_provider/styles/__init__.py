"""How results look, and are edited, on the map."""
