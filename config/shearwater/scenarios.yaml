measures: {night_setting: 0.514}   # 1 - 0.378 / 0.779: the observed night rate against that of all sets
scenarios:
  night_setting:
    - mitigate: {measures: night_setting}
  closure_30_to_35S:
    - close: {box: {south: -35, north: -30}}
projection: {years: 50}
limits: {optimal_adult_survival: 0.95, age_at_first_breeding: 7}   # the top of the paper's range
