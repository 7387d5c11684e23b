source: adult survival, age and breeding chance from Dragonfly Data Science's seabird risk assessment; breeding success and juvenile survival are assumed.
life:
  adult_survival: 0.9527
  first_breeding: 10
  breeding_chance: 0.6
  juvenile_survival: 0.9   # our ASSUMPTION, the same for all three species
  breeding_success: 0.65   # likewise
