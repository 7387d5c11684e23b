# Those of ../southern_ocean, without the one that needs flags.
scenarios:
  three measures on Taiwan's and Japan's flagged hooks: null
  # The tuna commissions' rules, from their pages and ACAP's. The caveats in inputs.yaml say what rules.csv assumes. It leaves
  # out WCPFC 2018-03, which is for 25-30S, where this study counts no hooks. At most 15% of sets are made at night where the
  # rules apply (Prince et al. 2019, ACAP SBWG9 Doc 18; abstract only).
  the commissions' rules at 15% compliance: [rules: {path: $STUDY/rules.csv, compliance: 15%}]
  the commissions' rules at 50% compliance: [rules: {path: $STUDY/rules.csv, compliance: 50%}]
  the commissions' rules at full compliance: [rules: $STUDY/rules.csv]

# From the end of the study's years, so that the later counts can be set beside it.
projection: {start_year: 2010}

# The rule takes Becker's efficacies for its three measures.
latitude_line: {efficacy: null}
