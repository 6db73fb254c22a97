"""What a job is made of, and what it returns. Nothing here needs Numba."""
