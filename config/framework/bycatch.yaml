# The catch rates, and the limit of 30S, are in ../southern_ocean/bycatch.yaml.
method: local_share   # step 03c

# One window, 1990-2009, serves for everything.
vital_rate_years: null
scenario_years: null

# Only the estimate for those years. The others in ../southern_ocean are for 2012-2016, so none can be an anchor here.
published_estimate:
  - source: Becker (2026), on the Clay and Carneiro rasters
    bycatch: {pelagic: 196.4, demersal: 115.7}
