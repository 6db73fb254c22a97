"""What a layout must keep to, and by how much it does not."""
