# Step 04c: the groups of hooks that each get a catchability from observed catches. With none, each fishery is one.
# A hook belongs to the first group that selects it. Other studies do not borrow this file.
#
# groups:
#   japan: {fishery: pelagic, fleet: JPN}
#   early_demersal: {fishery: demersal, years: [1980, 1997]}   # `region` also selects
#   late_demersal: {fishery: demersal}
groups: {}
