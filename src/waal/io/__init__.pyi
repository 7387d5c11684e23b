from .counts import read_census as read_census
from .histories import read_histories as read_histories
from .provenance import DEMO_LABEL as DEMO_LABEL, basis_label as basis_label
