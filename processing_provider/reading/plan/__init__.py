"""The plan in a layer of sensors: taken from a run, and turned into a run's inputs again."""
