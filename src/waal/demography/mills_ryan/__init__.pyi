from .widowing import implied_longlining as implied_longlining
