"""The GeoPackage of an imported site."""
