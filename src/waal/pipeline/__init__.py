"""Runs a study: the chain of steps, what is out of date, and the commands."""
