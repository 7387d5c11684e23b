# Becker's (2026) three measures together, at her assumed efficacies: 96.5%. The three studies have the same rule.
latitude_line: {fishery: pelagic, south_of: -25}

# From the same file as the number of birds in inputs.yaml.
limits: {optimal_adult_survival: 0.9525, age_at_first_breeding: 10.02}
