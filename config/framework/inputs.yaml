# Becker's (2026) framework as she wrote it: 5,947 pairs, of which Bird Island has 15.67%; 9,870 birds; 1990-2009; step 03c.
# The hooks and bird maps are those of ../southern_ocean, since we do not have hers. ../framework_files takes hers.
title: Becker's framework for the wandering albatrosses of Bird Island
based_on: ../southern_ocean

populations:
  crozet: {pairs: 340}
  kerguelen: {pairs: 354}

other_pair_counts:
  Becker's framework: null
  Carneiro et al. 2020: {crozet: 1815, kerguelen: 1184}

colony:
  individuals: 9870   # 60% of South Georgia's 16,450 or so
  counted_in: null    # so 1990-2009

caveats:
  - The total is no check of Becker's 312. Her bird maps and hooks are not ours, and other plausible maps give other totals.
  - Each fishery has one catch rate in all years, as quoted by Becker, unchecked and with no sample size.
  - Projections start in 2010 and keep the hooks of 1990-2009, though fishing has changed since.
  - The commissions' rules are from their pages and ACAP's. We assume that each counts from its first whole year, on a box close to the commission's waters; that vessels choose bird-scaring lines and line weighting; and that the catch rates hold no mitigation.
  - Demersal effort is a lower bound. Argentina, Chile, the Falklands, New Zealand and illegal fishing are missing.
  - CCAMLR's hooks are spread evenly over each subarea, though the fishing follows the shelf edge.
  - ICCAT's effort is as reported, not raised to the total catch, and WCPFC withholds some cells.
  - The only tracks are of Bird Island's breeders, from May to October 2009. All other birds and colonies are on modelled maps.
