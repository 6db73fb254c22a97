"""The placement methods. Each module has `place(problem, sampler, job) -> Layout`."""
