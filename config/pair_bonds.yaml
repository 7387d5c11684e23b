# Step 09: the individual-based model of Mills & Ryan (2005), for a species that breeds every other year.
# Females' share of the adults killed is `female_share` in demography.yaml.

# Life without fishing: the paper's Table 1.
life:
  adult_survival: 0.96
  juvenile_survival: 0.87
  breeding_age: 9
  maximum_age: 70
  breeding_success: 0.7
  pairing_lag: marion_female   # or zero, bird_island_female, marion_mean, or your own: [0.1, 0.5, 1]

birds: 5000
years: 20              # the horizon: results are means over these years of fishing
gain_years: 60         # the gain from ending bycatch is shown up to this horizon
runs: 40
stop_after_years: 20   # the recovery figure stops fishing then
recovery_years: 60
seed: 1
workers: 1             # results do not depend on it

# To infer longline mortality and its bias from survival in the field:
# observed_survival:
#   Bird Island: {male: 0.948, female: 0.931}
#   Possession Island: {adult: 0.895, immature: 0.780}
