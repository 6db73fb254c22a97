"""How much of a radio wave gets over the terrain, by Recommendations ITU-R P.526 and P.1812."""
