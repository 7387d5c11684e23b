"""Joins a study to the engine, and its results to the maths: the list of steps, and each one's glue."""
