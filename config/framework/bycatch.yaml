# The catch rates, and the limit of 30S, are in ../southern_ocean/bycatch.yaml.
method: local_share   # step 03c

# One window, 1990-2009, serves for everything.
vital_rate_years: null
scenario_years: null
