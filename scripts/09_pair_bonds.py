"""Step 09: the hidden cost of widowing, by the individual-based model of Mills & Ryan (2005).

A bird that loses its partner takes years to pair again, and killing mostly one sex leaves the other without
mates. The model is run at each scenario's mortality. Breeding rates from the field already include the
baseline's widowing, so only the change from the baseline is added to the matrix.

Reads:  step 06 and those before it; pair_bonds.yaml; female_share in demography.yaml.
Writes: tables and figures pair_bonds, pair_bonds_gain, pair_bonds_recovery; table pair_bonds_implied.
"""

from waal import Step, report, run_step
from waal.published import mills_ryan


def main(step: Step) -> None:
    settings, colony = step.study.pair_bonds, step.study.inputs.colony.name
    if settings.skip:
        step.skip("pair_bonds.yaml says to skip it.")
        return
    if reason := step.study.why_not_inherited("pair_bonds"):
        step.skip(reason)
        return
    runs = mills_ryan.StoredRuns(step)
    gain = mills_ryan.gain_by_year(step, runs)
    table = mills_ryan.scenario_widowing(step, runs)
    course = mills_ryan.recovery(step, runs)
    runs.save()

    step.write_table("pair_bonds", table)
    step.write_table("pair_bonds_gain", gain)
    step.write_table("pair_bonds_recovery", course)
    note = (
        f"Model of Mills & Ryan (2005), {settings.runs} runs. It is assumed that {settings.female_share:.0%} of "
        "adults killed are female."
    )
    step.write_figure(
        "pair_bonds", mills_ryan.widowing_figure(table, colony), f"{note} {report.own_baseline_note(table)}"
    )
    step.write_figure("pair_bonds_gain", mills_ryan.gain_figure(gain, settings.years, colony), note)
    step.write_figure(
        "pair_bonds_recovery", mills_ryan.recovery_figure(course, settings.stop_after_years, colony), note
    )
    step.say(*mills_ryan.widowing_sentences(table, course, settings.stop_after_years, gain))
    step.say(*mills_ryan.scope_sentences(step.study))

    if settings.observed_survival:
        implied = mills_ryan.implied_longlining(settings.observed_survival, settings)
        step.write_table("pair_bonds_implied", implied)
        step.say(*mills_ryan.implied_sentences(implied))


if __name__ == "__main__":
    run_step("09", main)
