"""The outputs that a layout of sensors can have, one a file. `shared` lists those of all."""
