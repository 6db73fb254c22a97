"""Writes layers and files safely, whatever they hold."""
