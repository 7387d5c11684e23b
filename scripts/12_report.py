"""Step 12: one report that a commission can read.

It computes nothing new: it sets out the tables, figures and warnings of the other steps in a single HTML file
that works offline. Its controls pick among the rows of step 07's rule_grid.

Reads:  every other step.
Writes: report.html; tables estimates, headline and table_index.
"""

from importlib.metadata import version

from waal import Step, config, demography, io, report, run_step, steps


def main(step: Step) -> None:
    study, inputs = step.study, step.study.inputs
    run = steps.stored_run(step)
    tables, chosen = run.tables, config.METHOD_STEPS[study.bycatch.method]
    deaths = tables[f"bycatch_{chosen}"]
    tables["estimates"] = report.estimate_table(tables, demography.class_groups(study.demography)["adults"], chosen)
    tables["headline"] = report.headline_table(tables, study)
    tables["table_index"] = report.table_index(run.table_steps)
    answers = report.headline_answers(tables, study=study)

    page = {
        **vars(run),
        "title": inputs.title or inputs.colony.name,
        "inputs": inputs,
        "basis": step.basis,
        "is_demonstration": step.basis == io.DEMO_LABEL,
        "chosen": chosen,
        "answers": answers,
        "footing": report.basis_sentences(study, tables),
        "disagreements": report.disagreements(tables["estimates"]),
        "scenarios": report.scenario_summary(tables),
        "coverage": report.coverage_sentences(tables["least_coverage"]),
        "closure": report.closure_sentence(tables["closure_plan"]),
        "limits": report.limit_sentences(tables["limits"]),
        "credits": inputs.credits,
        "version": version("waal"),
    }
    for name in ("estimates", "headline", "table_index"):
        step.write_table(name, tables[name])
    step.path("report.html").write_text(report.render_page(step.out / "figures", page), encoding="utf-8")
    step.show(*report.class_summary(tables.get("bycatch_by_class", deaths), study.bycatch.method, study))
    step.show(*report.growth_summary(tables["growth"], study))
    if "deaths_ladder" in tables:
        step.show(*report.ladder_summary(tables["deaths_ladder"]))
    step.say(*(answer.brief for answer in answers), *report.first_notices(study, tables))
    step.say(f"The report is {step.out / 'report.html'}.")


if __name__ == "__main__":
    run_step("12", main)
