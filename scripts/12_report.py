"""Step 12: one report that a commission can read.

It computes nothing new: it sets out the tables, figures and warnings of the other steps in a single HTML file
that works offline. Its controls pick among the rows of step 07's rule_grid.

Reads:  the steps on its line in the Makefile, less those that the study skips.
Writes: report.html; tables estimates, headline and table_index.
"""

from waal import Step, config, demography, report, run_step, steps


def main(step: Step) -> None:
    study, run = step.study, steps.stored_run(step)
    tables, chosen = run.tables, config.METHOD_STEPS[study.bycatch.method]
    tables["estimates"] = report.estimate_table(tables, demography.class_groups(study.demography)["adults"], chosen)
    tables["headline"] = report.headline_table(tables, study)
    tables["table_index"] = report.table_index(run.table_steps)
    answers = report.headline_answers(tables, study=study)
    page = report.render_page(step.out / "figures", {**vars(run), "basis": step.basis, "answers": answers})

    for name in ("estimates", "headline", "table_index"):
        step.write_table(name, tables[name])
    step.path("report.html").write_text(page, encoding="utf-8")
    step.show(
        *report.class_summary(tables.get("bycatch_by_class", tables[f"bycatch_{chosen}"]), study.bycatch.method, study)
    )
    step.show(*report.growth_summary(tables["growth"], study))
    if "deaths_ladder" in tables:
        step.show(*report.ladder_summary(tables["deaths_ladder"]))
    step.say(*(answer.brief for answer in answers), *report.first_notices(study, tables))
    step.say(f"The report is {step.out / 'report.html'}.")


if __name__ == "__main__":
    run_step("12", main)
