# The life cycle, in females. Any stages will do; these are the wandering albatross's eleven.
# my_species/demography.yaml makes its stages from a few numbers.
source: Pardo et al., Bird Island 1980-2012, as used by Becker (2026).

# true: survival was measured while fishing went on, so it already includes bycatch, and the baseline is
# these rates as they stand. false: it is natural survival, and bycatch is taken off it.
rates_include_bycatch: true

# When bycatch goes from h to h', survival s becomes s (1 - h') / (1 - h). Becker's scripts have s + h - h', which is `additive`.
mortality: competing

# Females' share of the adults killed, here and in steps 09 and 11. Mills & Ryan (2005) infer 70 to 80% at Bird Island.
female_share: 50%

# From fledging to the first stage. It multiplies every `offspring` below.
first_year: {class: J1, survival: 0.846}

# A bird survives, then moves `to` a stage, at the rates of the stage that it leaves. Its `class`, from
# inputs.yaml, gives its bycatch rate. Here r is the chance of returning to the colony, b of then breeding,
# and k of then fledging a chick. Each female in a `breeding` stage is one pair in the census.
rate_labels: {r: return to the colony, b: breeding probability, k: breeding success}
stages:
  J2: {label: second year, class: J2J3, survival: 0.846, to: {J3: 1}}
  J3: {label: third year, class: J2J3, survival: 0.846, to: {Imm4: 1}}
  Imm4: {label: fourth year, class: IMM, survival: 0.921, to: {Imm5: 1}}
  Imm5: {label: fifth year, class: IMM, survival: 0.921, to: {PB: 1}}
  PB:
    label: pre-breeder
    class: IMM
    survival: 0.921
    rates: {r: 0.692, b: 0.101, k: 0.585}
    to: {IS: r * b * k, IF: r * b * (1 - k), PB: 1 - r * b}
  IS:
    label: new breeder, successful
    class: SB
    survival: 0.892
    rates: {r: 0.459, b: 0.011, k: 0.627}
    to: &adult {ES: r * b * k, EF: r * b * (1 - k), ENB: r * (1 - b), Sabb: 1 - r}   # reused below as *adult
    offspring: {J2: 0.5}
    breeding: true
  IF:
    label: new breeder, failed
    class: FB
    survival: 0.920
    rates: {r: 0.948, b: 0.744, k: 0.627}
    to: *adult
    breeding: true
  ES:
    label: experienced breeder, successful
    class: SB
    survival: 0.895
    rates: {r: 0.292, b: 0.016, k: 0.500}
    to: *adult
    offspring: {J2: 0.5}
    breeding: true
  EF:
    label: experienced breeder, failed
    class: FB
    survival: 0.913
    rates: {r: 0.973, b: 0.746, k: 0.631}
    to: *adult
    breeding: true
  ENB:
    label: non-breeder at the colony
    class: NB
    survival: 0.943
    rates: {r: 0.953, b: 0.589, k: 0.675}
    to: *adult
  Sabb:
    label: on sabbatical
    class: NB
    survival: 0.935
    rates: {r: 0.972, b: 0.941, k: 0.791}
    to: *adult

# It starts in the study's first year, from the census if there is one. Set start_year or start_pairs to change that.
projection: {years: 60}
