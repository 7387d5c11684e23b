# Step 11: the model of Baker & Wise (2005). Its rates are those without fishing. Each is worked out from
# demography.yaml unless you give it a `value`; shearwater/viability.yaml gives them all.
# How far the draws range is an ASSUMPTION.
adult_survival: {plus_or_minus: 0.01}
juvenile_survival: {plus_or_minus: 0.02}   # from fledging to first breeding
fecundity: {plus_or_minus: 0.02}           # daughters fledged per adult female
maximum_age: 70

# The paper can be read two ways; docs/validation.md compares both false with both true.
spare_recruits: false
shared_draw: false

gamma: 0.5   # the strength of density dependence, in the runs that have it
sweep_gammas: [0, 0.5, 1, 2, 5]
quasi_extinction: 80%
runs: 1000
years: 1000
seed: 1
