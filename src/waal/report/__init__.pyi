from .alternatives import alternative_sentences as alternative_sentences, alternatives_figure as alternatives_figure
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
from .hindcast import females_figure as females_figure, fit_figure as fit_figure, hypotheses_figure as hypotheses_figure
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
from .maps import (
    bird_maps_figure as bird_maps_figure,
    category_map_figure as category_map_figure,
    map_figure as map_figure,
)
from .model_sentences import (
    effort_sentences as effort_sentences,
    hindcast_sentences as hindcast_sentences,
    implied_sentences as implied_sentences,
    model_sentence as model_sentence,
    viability_sentences as viability_sentences,
    widowing_sentences as widowing_sentences,
)
from .page.agreement import agreement as agreement
from .page.answer_tables import ladder_summary as ladder_summary
from .page.answers import headline_answers as headline_answers, scenario_summary as scenario_summary
from .page.basis import basis_sentences as basis_sentences
from .page.headline import headline_table as headline_table
from .page.independent_estimates import disagreements as disagreements, estimate_table as estimate_table
from .page.render import render_page as render_page
from .page.sliders import slider_values as slider_values
from .page.summary import first_notices as first_notices, modelled_maps as modelled_maps
from .page.table_index import table_index as table_index
from .pair_bonds import (
    gain_figure as gain_figure,
    recovery_figure as recovery_figure,
    widowing_figure as widowing_figure,
)
from .reference_set import benefit_figure as benefit_figure, line_figure as line_figure, models_figure as models_figure
from .review import (
    forest_figure as forest_figure,
    observer_figure as observer_figure,
    observer_sentences as observer_sentences,
    review_sentences as review_sentences,
    study_map_figure as study_map_figure,
)
from .scenarios import scenario_figures as scenario_figures
from .sentences import (
    benefit_sentences as benefit_sentences,
    closure_sentence as closure_sentence,
    coverage_sentences as coverage_sentences,
    even_maps_note as even_maps_note,
    growth_sentence as growth_sentence,
    impossible_draws_sentence as impossible_draws_sentence,
    interval_sentences as interval_sentences,
    limit_sentences as limit_sentences,
    line_sentences as line_sentences,
    own_baseline_note as own_baseline_note,
    own_model_note as own_model_note,
    pool_note as pool_note,
    recent_note as recent_note,
    scenario_sentences as scenario_sentences,
    seasons_note as seasons_note,
)
from .style import by_region_label as by_region_label, labelled as labelled, span as span
from .survival import effort_figures as effort_figures, survival_figure as survival_figure
from .uncertainty import (
    drivers_figure as drivers_figure,
    fans_figure as fans_figure,
    intervals_figure as intervals_figure,
)
from .viability import distributions_figure as distributions_figure, sweep_figure as sweep_figure
from .years import (
    census_figure as census_figure,
    census_sentence as census_sentence,
    published_sentences as published_sentences,
    year_sentences as year_sentences,
    years_figure as years_figure,
)
