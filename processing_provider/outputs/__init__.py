"""What a run gives, a subject to a file or folder. `shared` lists those that most runs offer."""
