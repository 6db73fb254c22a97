"""Results to layers and files."""
