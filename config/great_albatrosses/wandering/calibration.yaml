per_km2: true
least_cv: 0.5   # an ASSUMPTION, as in ../../southern_ocean: one study cannot show how far other fleets differ
