"""`make mutate`: plant one fault at a time in the maths, and see whether a test fails."""
