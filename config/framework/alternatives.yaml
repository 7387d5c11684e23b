# The framework is one model.
reference_set: null
data_needed: null

# Its rates are each the mean of two studies, and its northern limit is a choice.
alternatives:
  The lower demersal rate: {bycatch: {bpue_per_1000_hooks: {demersal: 0.00184}}}
  The higher demersal rate: {bycatch: {bpue_per_1000_hooks: {demersal: 0.029}}}
  The lower pelagic rate: {bycatch: {bpue_per_1000_hooks: {pelagic: 0.007}}}
  The higher pelagic rate: {bycatch: {bpue_per_1000_hooks: {pelagic: 0.010}}}
  Hooks south of 35°S: {bycatch: {north_limit: -35}}
  Hooks south of 25°S: {bycatch: {north_limit: -25}}
  Additive mortality, as in her scripts: {demography: {mortality: additive}}

  # Those of ../southern_ocean that this study has no use for.
  The framework's method: null
  The framework's pair counts: null
  The framework's 9,870 birds: null
  The fishing of 2012-2014: null
