"""How work runs: compiled kernels, workers, memory, progress and errors."""
