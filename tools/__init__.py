"""Scripts that set up, demonstrate and package the plugin."""
