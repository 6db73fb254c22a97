"""The table and the page that compare the placement methods."""
