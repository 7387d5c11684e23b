"""The HTML report. Every number and sentence of result in it comes from a run's tables."""
