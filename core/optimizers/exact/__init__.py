"""The exact method, and the bound that comes with it."""
