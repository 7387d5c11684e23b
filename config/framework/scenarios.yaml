# Those of ../southern_ocean, without the one that needs flags.
scenarios:
  three measures on Taiwan's and Japan's flagged hooks: null

# The rule takes Becker's efficacies for its three measures.
latitude_line: {efficacy: null}
