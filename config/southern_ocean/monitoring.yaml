# Step 07b: how much counting, or watching, would show that the rule works.
census_years: [5, 10, 20, 30]   # further years of counts
observed_hooks: [500000, 1000000, 2000000, 5000000, 10000000]   # hooks watched under the rule

bpue_per_1000_hooks: 0.0107   # wandering albatrosses before the rule, from Ochi et al. (2018)
hooks_per_trip: 130000        # watched on a trip; our ASSUMPTION
trip_cv: 1.2                  # the CV between trips' rates; an ASSUMPTION, from the Namibian observer data, of another fishery
