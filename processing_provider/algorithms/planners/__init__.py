"""Short dialogs for one trade each. They preset the values of `optimize`, and run it."""
