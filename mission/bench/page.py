"""A bench's page of plots."""

from collections.abc import Sequence

from mission.bench.results import Report, activities, is_success, summary_table, why_not
from mission.reports import markup

_ROW = 16


def bench_page(reports: Sequence[Report], paths: Sequence[bytes | None]) -> str:
    header, *rows = summary_table(reports)
    colours = markup.colours_for(activities(reports))
    failures = [(_name(report), why_not(report)) for report in reports if not is_success(report)]
    parts = ["<h1>Bench</h1>", markup.table(header, rows)]
    if failures:
        parts += ["<h2>Failures</h2>", markup.table(("Run", "Why"), failures)]
    pictures = ((path, _caption(report)) for report, path in zip(reports, paths, strict=True) if path)
    parts += ["<h2>Time in each behaviour</h2>", _times(reports, colours), markup.legend(colours.items())]
    return markup.page("Bench", [*parts, "<h2>Paths</h2>", markup.gallery(pictures)])


def _name(report: Report) -> str:
    return f"{report['tree']} {report['seed']}"


def _caption(report: Report) -> str:
    verdict = "success" if is_success(report) else why_not(report)
    return f"{_name(report)}: {report['seconds']:.0f} s, {report['mapped']} % at {report['fidelity']} %, {verdict}"


def _times(reports: Sequence[Report], colours: dict[str, str]) -> str:
    axis, shapes = markup.TimeAxis(max(report.get("seconds", 0) for report in reports)), []
    for index, report in enumerate(reports):
        shapes.append(
            markup.label(
                axis.LEFT - 8, index * _ROW + 12, ("" if is_success(report) else "✗ ") + _name(report)[-22:], "end"
            )
        )
        start = 0.0
        for name, colour in colours.items():
            if seconds := report.get("seconds_in", {}).get(name, 0):
                width = axis.x(start + seconds) - axis.x(start)
                shapes.append(
                    markup.bar(axis.x(start), index * _ROW + 2, width, _ROW - 4, colour, f"{name}: {seconds:.0f} s")
                )
                start += seconds
    return axis.chart(len(reports) * _ROW, "Time in each behaviour, for each run", shapes)
