"""The parts of a look on the map that several outputs share."""
