"""Step 00: check every input, and put hooks and birds on one grid.

Hooks and birds are amounts per cell, so they are regridded by area of overlap, which keeps their totals.
Each bird map is scaled to add up to 1 over its whole extent. Every row of effort is accounted for in the ledger.

Reads:  inputs.yaml and every file that it names.
Writes: tables inputs_read, effort_ledger, effort_by_year, bird_maps, track_ledger; grids of hooks and birds; their maps.
"""

from waal import Step, config, engine, io, report, run_step, steps


def main(step: Step) -> None:
    inputs, colony = step.study.inputs, step.study.inputs.colony
    for doubt in config.doubts(step.study):
        engine.print_warning(doubt)  # Not put on record: mending another YAML file does not rerun this step.
    prepared = steps.read_inputs(step.study, step)
    effort, birds, ledger = prepared.effort, prepared.birds, prepared.effort_ledger
    hooks = effort.annual_mean(inputs.years).maps()
    by_year = effort.totals("fishery", "source", "year")

    step.basis = io.basis_label(inputs, prepared.bird_maps)
    step.write_prepared(effort, birds)
    step.write_grid("hooks", hooks, "year-1")
    step.write_table("inputs_read", prepared.inputs_read)
    step.write_table("effort_ledger", ledger)
    step.write_table("effort_by_year", by_year)
    step.write_table("bird_maps", prepared.bird_maps)
    step.write_table("track_ledger", prepared.track_ledger)

    first, last = inputs.years
    hook_maps = report.map_figure(hooks, f"Longline effort, mean of {first}-{last}", "Hooks a year per cell", colony)
    class_maps = report.labelled(birds.class_maps, colony)
    classes = report.bird_maps_figure(class_maps, f"Where the classes of {colony.name} are", prepared.bird_maps, colony)
    populations = report.bird_maps_figure(
        birds.population_maps, "Where the populations are", prepared.bird_maps, colony
    )
    step.write_figure("hooks", hook_maps, inputs.effort_credit)
    step.write_figure("effort_by_year", report.effort_by_year_figure(by_year, inputs.years), inputs.effort_credit)
    step.write_figure("class_maps", classes, inputs.map_credit)
    step.write_figure("population_maps", populations, inputs.map_credit)

    kept = ledger.rows[ledger.outcome == "kept"].sum()
    step.say(
        f"{kept:,} of {ledger.rows.sum():,} rows of effort kept; effort_ledger.csv gives the reason for each other."
    )
    for fishery, total in hooks.sum(["lat", "lon"]).to_series().items():
        step.say(f"{fishery}: {total:,.0f} hooks a year on the whole grid, {first}-{last}.")
    for caveat in inputs.caveats:
        step.say(f"Caveat: {caveat}")


if __name__ == "__main__":
    run_step("00", main)
