"""Four published models, a folder for each: its maths, its glue to a `study`, its `figures` and `sentences`, and the
`checks` that set the paper's figures beside ours.
"""
