"""What a run is given: the parameters that algorithms share, and their values and layers."""
