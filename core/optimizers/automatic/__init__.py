"""The plugin's own method: simulated annealing, from coarse to fine."""
