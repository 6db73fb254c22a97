"""The sensing model and the optimizers: arrays and metres in, arrays out."""
