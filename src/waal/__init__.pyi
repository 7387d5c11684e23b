from .config.study import load_study as load_study
from .errors import StudyError as StudyError
from .pipeline.script import run_step as run_step
from .steps.risk import assess_risk as assess_risk
from .steps.step import Results as Results, Step as Step
from .steps.trials import run_scenarios as run_scenarios
