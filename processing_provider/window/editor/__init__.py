"""The map tool and the panel that edit a plan. Import these late: they bring Numba."""
