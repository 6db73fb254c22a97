"""What is to be watched."""
