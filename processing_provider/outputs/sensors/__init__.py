"""The layer of sensors: its fields, its look, its form, and the plan that it carries."""
