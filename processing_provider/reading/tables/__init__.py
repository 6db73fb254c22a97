"""Vector layers and tables to features and values."""
