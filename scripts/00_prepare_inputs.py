"""Step 00: check every input, and put hooks and birds on one grid.

Hooks and birds are amounts per cell, so they are regridded by area of overlap, which keeps their totals.
Each bird map is scaled to add up to 1 over its whole extent. Every row of effort is accounted for in the ledger.

Reads:  inputs.yaml and every file that it names.
Writes: tables inputs_read, effort_ledger, effort_by_year, bird_maps, track_ledger; grids of hooks and birds; their maps.
"""

from waal import Step, config, io, report, run_step, steps


def main(step: Step) -> None:
    study, inputs = step.study, step.study.inputs
    step.doubt(*config.doubts(study))
    prepared = steps.read_inputs(study, step)
    effort, birds = prepared.effort, prepared.birds
    hooks = effort.annual_mean(inputs.years).maps()

    step.basis = io.basis_label(inputs, prepared.bird_maps)
    step.write_prepared(effort, birds)
    step.write_grid("hooks", hooks, "year-1")
    step.write_table("inputs_read", prepared.inputs_read)
    step.write_table("effort_ledger", prepared.effort_ledger)
    step.write_table("effort_by_year", effort.totals("fishery", "source", "year"))
    step.write_table("bird_maps", prepared.bird_maps)
    step.write_table("track_ledger", prepared.track_ledger)
    step.write_figures(report.input_figures(inputs, step.written, hooks, birds))
    step.say(*report.input_sentences(prepared.effort_ledger, hooks.sum(["lat", "lon"]).to_series(), inputs))


if __name__ == "__main__":
    run_step("00", main)
