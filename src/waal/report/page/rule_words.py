"""The rule, in words."""

import calendar

from waal.config.maps import RangeMap, even_parts
from waal.config.study import Study
from waal.management.scenarios import combined_efficacy
from waal.report.page.findings import Findings
from waal.report.sentences import beyond_line, is_southern, latitude_words
from waal.report.style import listed, readable, region_label


def _selected_hooks(study: Study | None) -> str:
    """The rule's selector in words, as in `pelagic hooks of JPN`."""
    if not study:
        return "hooks"
    rule = study.scenarios.latitude_line
    words = [f"{listed([readable(name) for name in rule.fishery])} hooks" if rule.fishery else "all hooks"]
    words += [f"of {listed(rule.fleet)}"] if rule.fleet else []
    words += [f"in {listed([region_label(name, study) for name in rule.region])}"] if rule.region else []
    words += [f"in {listed([calendar.month_name[month] for month in rule.months])}"] if rule.months else []
    return " ".join([*words, "in the selected area"] if rule.area else words)


def _assumed_edge(study: Study, latitude: float, side: str) -> str:
    """Says so if the line lies where a modelled range was assumed to end."""
    maps, labels = study.inputs.maps, study.inputs.colony.labels
    ranges = [(name, part) for name in labels for part, _ in even_parts(maps[name], maps) if isinstance(part, RangeMap)]
    names = list(dict.fromkeys(labels[name] for name, part in ranges if getattr(part.range, side) == latitude))
    return f"{latitude_words(latitude)} is the assumed edge of the range of {listed(names)}." if names else ""


def rule_words(found: Findings) -> str:
    """As in `night setting on pelagic hooks south of 25°S`."""
    assert found.rule is not None
    measures = [readable(name) for name in found.study.scenarios.rule_measures] if found.study else []
    line = beyond_line(found.tables["latitude_line"], found.rule.latitude.iloc[0])
    return f"{listed(measures) or 'mitigation'} on {_selected_hooks(found.study)} {line}"


def efficacy_words(study: Study) -> str:
    settings, efficacy = study.scenarios, study.scenarios.latitude_line.efficacy
    if efficacy is None:
        combined = combined_efficacy([settings.measures[name] for name in settings.rule_measures])
        return f"It is assumed to prevent {100 * combined:.4g}% of the deaths on hooks that comply."
    ends = dict.fromkeys(f"{100 * end:.4g}%" for end in (efficacy if isinstance(efficacy, tuple) else [efficacy]))
    return f"It is assumed to prevent {' to '.join(ends)} of today's deaths on hooks that comply."


def line_caveat(found: Findings) -> str:
    """Says so if the line is where it is only because of something that the study assumed."""
    if found.rule is None or not (study := found.study):
        return ""
    line = found.rule.latitude.iloc[0]
    if study.bycatch.is_calibrated or line != study.bycatch.north_limit:
        return _assumed_edge(study, line, "north" if is_southern(found.tables["latitude_line"]) else "south")
    return f"The line is at {latitude_words(line)} because the study counts no hooks north of it."
