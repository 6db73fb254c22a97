"""The tables that an installer gets."""
