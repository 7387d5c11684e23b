from .effort import principal_components as principal_components, regress_on_effort as regress_on_effort
from .figures import effort_figures as effort_figures, survival_figure as survival_figure
from .fit_tests import goodness_of_fit as goodness_of_fit, goodness_of_fit_by_group as goodness_of_fit_by_group
from .fitting import fit_model as fit_model
from .model import Histories as Histories, Model as Model
from .selection import (
    Fitter as Fitter,
    all_coefficients as all_coefficients,
    all_estimates as all_estimates,
    best_yearly_model as best_yearly_model,
    model_table as model_table,
)
from .sentences import effort_sentences as effort_sentences, model_sentence as model_sentence
from .study import (
    effort_covariates as effort_covariates,
    in_effort_years as in_effort_years,
    yearly_covariates as yearly_covariates,
)
