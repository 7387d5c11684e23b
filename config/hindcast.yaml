# Step 08: the model of Tuck et al. (2001), fitted to the `counts` in inputs.yaml.
# It runs from the first year of effort unless you set `years: [first, last]`.

# The paper's Table 2, for Bird Island. For Possession Island it has a chick_mortality of 0.2.
biology:
  natural_mortality: 0.02
  chick_mortality: 0.4
  age_at_maturity: 10
  maximum_age: 70
  return_after_success: 0.741
  return_after_failure: 0.8
  retry_after_failure: 0.8
  juvenile_catchability: 1.5

# All three are fitted, and this one gets intervals: uniform (over 30-60S), follows_effort, or mapped.
hypothesis: mapped
catchability: by_fishery   # or by_group, for the groups of calibration.yaml; or shared

# The main fit is also refitted with each of these, to show how far the deaths depend on them.
sensitivity: {gamma: [0], natural_mortality: [0.01, 0.04], juvenile_catchability: [1, 2]}

# southern_ocean/hindcast.yaml shows mitigation, leaving a fishery out, and a test on later years.
starts: 6
resamples: 100
seed: 1
