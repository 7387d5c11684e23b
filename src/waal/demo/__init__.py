"""Synthetic input files for the demonstration study. Nothing in them was observed."""
