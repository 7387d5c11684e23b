"""Step 11: halving and quasi-extinction times, by the model of Baker & Wise (2005).

A stable, unfished population meets a constant fishing mortality: the pipeline's, for adults. It is run with fixed
rates over a sweep of mortalities, and with rates drawn once for each run, with and without density dependence.

Reads:  step 05 and those before it; viability.yaml.
Writes: tables viability, viability_rates, viability_runs, viability_sweep, viability_limit; their figures.
"""

from waal import Step, config, run_step
from waal.published import baker_wise


def main(step: Step) -> None:
    settings, colony = step.study.viability, step.study.inputs.colony.name
    chosen = config.METHOD_STEPS[step.study.bycatch.method]
    given = baker_wise.viability_inputs(step, step.table(f"mass_balance_{chosen}"))

    runs = baker_wise.drawn_runs(given.life, given.cases, settings)
    summary = baker_wise.run_summary(given.life, runs, settings)
    swept = baker_wise.sweep(given.life, settings)
    bearable = baker_wise.bearable_bpue(given.life, given.baseline, given.bpue)

    step.write_table("viability", summary)
    step.write_table("viability_rates", baker_wise.rate_table(given.life, settings))
    step.write_table("viability_runs", runs)
    step.write_table("viability_sweep", swept)
    step.write_table("viability_limit", bearable)
    note = f"Model of Baker & Wise (2005). Quasi-extinction is a fall of {settings.quasi_extinction:.0%}."
    step.write_figure("viability_sweep", baker_wise.sweep_figure(swept, given.cases, colony), note)
    runs_note = f"{note} The ranges of the rates are assumed."
    step.write_figure("viability_runs", baker_wise.distributions_figure(runs, settings.years, colony), runs_note)
    step.say(*baker_wise.viability_sentences(summary, bearable))


if __name__ == "__main__":
    run_step("11", main)
