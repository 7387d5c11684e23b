"""Each step's glue: joins a study and its stored results to the maths."""
