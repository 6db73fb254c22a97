"""What a camera will see, drawn in perspective. Import these late: they bring Numba."""
