"""The parameters that algorithms share: their names, words and defaults."""
