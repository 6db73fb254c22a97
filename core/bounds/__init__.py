"""What holds for every allowed layout: the cells within reach, and a bound on coverage."""
