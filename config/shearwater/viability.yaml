# Baker & Wise's Table 1.
adult_survival: {value: 0.94, range: [0.93, 0.95]}
juvenile_survival: {value: 0.32, range: [0.30, 0.34]}
first_year_survival: {value: 0.5, range: [0.48, 0.52]}   # part of the 0.32, so only its spread counts
fecundity: {value: 0.263, range: [0.225, 0.3]}
age_at_first_breeding: 7
maximum_age: 40

# Their three scenarios, from the counts in their Table 2 between 25S and 35S.
observed:
  night: {birds: 35, hooks: 92533}
  day: {birds: 211, hooks: 223342}
  all_sets: {birds: 246, hooks: 315875}
gamma: 0.5
