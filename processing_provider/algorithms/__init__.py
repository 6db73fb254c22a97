"""One algorithm a file: declare, read, call core, write."""
