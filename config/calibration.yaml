# Step 04c: the groups of hooks that each get a catchability from observed catches. With none, each fishery is one.
# A hook belongs to the first group that selects it. Other studies do not borrow this file.
#
# groups:
#   japan: {fishery: pelagic, fleet: JPN, mitigation_in_use: 40%}
#   others: {fishery: pelagic, borrow_from: japan, factor: 0.5}
#   early_demersal: {fishery: demersal, years: [1980, 1997]}   # `region` also selects
#   late_demersal: {fishery: demersal}
groups: {}
per_km2: true   # birds are a share per km2, so beta is in km2 a hook, whatever the grid
