"""The four methods of Akbarzadeh et al. (2013)."""
