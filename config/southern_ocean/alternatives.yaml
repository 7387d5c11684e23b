# Other choices that could be defended. Each is merged into this study's own files.
alternatives:
  # The framework charges each fishery one catch rate in all years, on the hooks south of a limit.
  The framework's method: {bycatch: {method: local_share}}
  Framework, with the lower demersal rate: {bycatch: {method: local_share, bpue_per_1000_hooks: {demersal: 0.00184}}}
  Framework, with the higher demersal rate: {bycatch: {method: local_share, bpue_per_1000_hooks: {demersal: 0.029}}}
  Framework, with the lower pelagic rate: {bycatch: {method: local_share, bpue_per_1000_hooks: {pelagic: 0.007}}}
  Framework, with the higher pelagic rate: {bycatch: {method: local_share, bpue_per_1000_hooks: {pelagic: 0.010}}}
  Framework, with hooks south of 35°S: {bycatch: {method: local_share, north_limit: -35}}
  Framework, with hooks south of 25°S: {bycatch: {method: local_share, north_limit: -25}}

  Pair counts of Carneiro et al. 2020:
    inputs: {populations: {crozet: {pairs: 1815}, kerguelen: {pairs: 1184}}}
  # American Bird Conservancy and Dragonfly Data Science. It is not from tracks, and has more birds near the colonies.
  Published range map for the untracked birds:
    inputs:
      colony:
        classes:
          NB: {map: &range {polygons: ranges/Diomedea_exulans.shp, density: density}}
          J2J3: {map: *range}
          IMM: {map: *range}
  # 85 of 176 birds hooked on pelagic lines were hauled aboard (Brothers et al. 2010).
  Cryptic deaths on pelagic hooks: {bycatch: {cryptic_multiplier: {pelagic: 2.07}}}
  # Mills & Ryan (2005) infer 70 to 80%.
  70% of the adults killed are female: {demography: {female_share: 70%}}
  # The colony's share of South Georgia implies 932 pairs; its 9,870 birds, with 23.16% of them breeding, imply 1,143.
  A colony of 932 pairs and 8,047 birds: {inputs: {colony: {individuals: 8047}}}
  A colony of 1,143 pairs and 9,870 birds: {inputs: {colony: {share: 0.736}}}
