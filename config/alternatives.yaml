# Other defensible inputs, each merged into the study's own files. Other studies do not borrow this file;
# southern_ocean/alternatives.yaml has maps and catchabilities.

# Every combination of levels is a model, and the chances are pooled over all four. The levels are for demonstration.
reference_set:
  catch rates:
    one for each fishery: {}
    one for each region: {bycatch: {method: regional}}
  pair counts:
    Becker's pairs: {}
    Carneiro's pairs: {inputs: {populations: {crozet: {pairs: 1815}, kerguelen: {pairs: 1184}}}}

data_needed:
  catch rates: observed catches from every region
  pair counts: a census of every population

# One change at a time to the study's own model. They are shown beside the pool, and are not in it.
alternatives:
  Deaths shared out by the class maps alone: {bycatch: {method: catchability}}
  60% of the adults killed are female: {demography: {female_share: 60%}}
