# Those of ../southern_ocean, without the one that needs flags.
scenarios:
  three measures on Taiwan's and Japan's flagged hooks: null
