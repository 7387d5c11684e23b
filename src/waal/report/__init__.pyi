from .alternatives import alternative_sentences as alternative_sentences, alternatives_figure as alternatives_figure
from .answer_tables import ladder_summary as ladder_summary
from .bycatch import (
    comparison_figure as comparison_figure,
    effort_by_year_figure as effort_by_year_figure,
    fishery_bars as fishery_bars,
    monthly_overlap_figure as monthly_overlap_figure,
    sensitivity_figure as sensitivity_figure,
)
from .calibration import (
    catchability_figure as catchability_figure,
    catchability_sentences as catchability_sentences,
    fleets_figure as fleets_figure,
)
from .demography import (
    elasticity_figure as elasticity_figure,
    mortality_figure as mortality_figure,
    projection_figure as projection_figure,
)
from .forecast import forecast_figure as forecast_figure, forecast_sentences as forecast_sentences
from .main_job import (
    beta_summary as beta_summary,
    cell_words as cell_words,
    class_summary as class_summary,
    elasticity_summary as elasticity_summary,
    growth_summary as growth_summary,
    methods_summary as methods_summary,
    overlap_summary as overlap_summary,
    populations_summary as populations_summary,
    review_summary as review_summary,
)
from .main_job_figures import (
    calibrated_figures as calibrated_figures,
    comparison_figures as comparison_figures,
    input_figures as input_figures,
    overlap_figures as overlap_figures,
    population_figures as population_figures,
    projection_figures as projection_figures,
    regional_figures as regional_figures,
    review_figures as review_figures,
)
from .main_job_sentences import (
    colony_sentences as colony_sentences,
    growth_sentence as growth_sentence,
    input_sentences as input_sentences,
    limit_sentence as limit_sentence,
    pairs_sentence as pairs_sentence,
    rates_sentence as rates_sentence,
    seasons_note as seasons_note,
)
from .maps import (
    bird_maps_figure as bird_maps_figure,
    category_map_figure as category_map_figure,
    map_figure as map_figure,
)
from .page.agreement import agreement as agreement
from .page.answers import headline_answers as headline_answers, scenario_summary as scenario_summary
from .page.basis import basis_sentences as basis_sentences
from .page.headline import headline_table as headline_table
from .page.independent_estimates import disagreements as disagreements, estimate_table as estimate_table
from .page.render import render_page as render_page
from .page.summary import first_notices as first_notices, modelled_maps as modelled_maps
from .page.table_index import table_index as table_index
from .reference_set import benefit_figure as benefit_figure, line_figure as line_figure, models_figure as models_figure
from .review import (
    forest_figure as forest_figure,
    observer_figure as observer_figure,
    observer_sentences as observer_sentences,
    review_sentences as review_sentences,
    study_map_figure as study_map_figure,
)
from .scenarios import management_figures as management_figures, scenario_figures as scenario_figures
from .sentences import (
    benefit_sentences as benefit_sentences,
    closure_sentence as closure_sentence,
    coverage_sentences as coverage_sentences,
    even_maps_note as even_maps_note,
    impossible_draws_sentence as impossible_draws_sentence,
    interval_sentences as interval_sentences,
    limit_sentences as limit_sentences,
    line_sentences as line_sentences,
    own_baseline_note as own_baseline_note,
    own_model_note as own_model_note,
    pool_note as pool_note,
    recent_note as recent_note,
    scenario_sentences as scenario_sentences,
)
from .step_sentences import management_sentences as management_sentences, uncertainty_sentences as uncertainty_sentences
from .style import by_region_label as by_region_label, labelled as labelled, span as span
from .uncertainty import (
    drivers_figure as drivers_figure,
    fans_figure as fans_figure,
    intervals_figure as intervals_figure,
    uncertainty_figures as uncertainty_figures,
)
from .years import (
    census_figure as census_figure,
    census_sentence as census_sentence,
    published_sentences as published_sentences,
    year_sentences as year_sentences,
    years_figure as years_figure,
)
