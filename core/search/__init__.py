"""What the optimizers share: sampled targets, cached views and incremental scoring."""
