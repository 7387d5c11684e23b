# Step 10: capture-recapture survival against effort, after Veran et al. (2007).
#
# Without a list of models, it fits these and phi(.)p(.), phi(t)p(.) and phi(.)p(t):
# models:
#   - phi(t)p(t)             # Cormack-Jolly-Seber
#   - phi(t)p(t+h2)          # two hidden classes of capture probability
#   - phi(t)p(t)psi(U)       # an unobservable state, for birds that skip breeding
#   - phi(t)p(t+A)psi(U+A)   # the same with a trend in age: the paper's TADE
# The other terms are age (in age_classes), group, state and any covariate's name; + adds them and * crosses them.
link: logit
starts: 8
seed: 1

effort_link: identity   # survival is a straight line in effort, as in the paper
components: 3
significance: 0.05      # shared among the components
# effort_years: [1995, 2002]   # regress only the intervals that start in these years, as the paper's rerun does
