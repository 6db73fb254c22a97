"""CAD drawings and OpenStreetMap extracts: as they are given, and sorted into a site."""
