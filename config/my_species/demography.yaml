source: invented for this example.   # it is shown beside the results
life:
  adult_survival: 0.93
  juvenile_survival: 0.85   # in EACH year until first breeding; or a list by age, whose last value goes on
  first_breeding: 8         # every survivor breeds at this age
  breeding_success: 0.6
  breeding_chance: 0.75     # that an adult breeds in a year
  # after_success: 0        # that chance in the year after a success: 0 for a great albatross
  # chicks: 2               # fledged by a successful pair, if more than one

rates_include_bycatch: true   # survival was measured while fishing went on; false if it is natural survival
