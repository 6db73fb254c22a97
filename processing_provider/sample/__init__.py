"""The made-up sites of the demo and the manual."""
