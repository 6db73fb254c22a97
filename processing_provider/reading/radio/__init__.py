"""The signal, the gateways, and the ground that links may cross."""
