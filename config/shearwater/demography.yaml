source: Baker & Wise (2005), borrowed from related shearwaters.
rates_include_bycatch: false

# Survival from fledging to age 7 is 0.32, so 0.827 in each of six years. Unlike step 11, this has no oldest age.
stages:
  age1: {class: null, survival: 0.827, to: {age2: 1}}
  age2: {class: null, survival: 0.827, to: {age3: 1}}
  age3: {class: null, survival: 0.827, to: {age4: 1}}
  age4: {class: null, survival: 0.827, to: {age5: 1}}
  age5: {class: null, survival: 0.827, to: {age6: 1}}
  age6: {class: null, survival: 0.827, to: {adult: 1}}
  adult: {class: adults, survival: 0.94, to: {adult: 1}, offspring: {age1: 0.263}, breeding: true}
projection: {start_year: 2002, years: 50}
