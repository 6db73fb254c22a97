"""Estimates, for very many sites, of what one more sensor would add. Never a reported figure."""
