# How step 04 weighs studies of catch rates. A study's weight in a region is
# size x recency x quality x its share there. All of these values are assumptions.
size_power: 1                 # size is hooks observed to this power; 0 ignores it
recency_half_life_years: 10   # null ignores recency
quality: {high: 1, medium: 0.5, low: 0.25}

# For a study that gives no sample size, or no interval either.
hooks_if_unknown: 100000
cv_if_unknown: 0.5

# A study that spans regions is shared by its fishery's hooks inside its box, or by area.
share_by: hooks
least_share: 5%

# The bootstrap of observer data.
resamples: 10000
seed: 1
