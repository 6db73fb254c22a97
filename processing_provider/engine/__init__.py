"""The steps that algorithms are made of: each reads, calls core, and feeds the outputs."""
