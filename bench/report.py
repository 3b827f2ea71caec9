"""A suite's results, as JSON and as Markdown tables."""

import dataclasses
import json
import statistics
from collections.abc import Iterable
from pathlib import Path

from measure import Result

Stats = dict[str, float]


@dataclasses.dataclass
class Report:
    suite: str
    about: str
    machine: str
    scale: int
    results: list[Result] = dataclasses.field(default_factory=list)

    def save(self, directory: Path) -> None:
        text = json.dumps(dataclasses.asdict(self), indent=1)
        (directory / f"{self.suite}.json").write_text(text + "\n")

    @staticmethod
    def load(path: Path) -> "Report":
        report = Report(**json.loads(path.read_text()))
        rows = json.loads(path.read_text())["results"]
        report.results = [Result(**row) for row in rows]
        return report

    def cells(self) -> dict[str, dict[str, Result]]:
        cells: dict[str, dict[str, Result]] = {}
        for result in self.results:
            cell = cells.setdefault(f"{result.kernel}, {result.graph}", {})
            cell[result.contender] = result
        return cells

    def contenders(self) -> list[str]:
        return list(dict.fromkeys(result.contender for result in self.results))

    def ratios(self, contender: str) -> list[float]:
        return [
            result.ratio
            for result in self.results
            if result.contender == contender and result.ratio
        ]


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 1000 else f"{rounded:g}"


def time_text(result: Result) -> str:
    if result.error:
        return "wrong"
    if not result.finished:
        bound = figure(1000 * result.seconds)
        return f"> {bound}" if result.seconds else "not loaded"
    return figure(1000 * result.seconds)


def entry(result: Result | None) -> str:
    if result is None:
        return ""
    if result.ratio is None:
        return time_text(result)
    bound = "" if result.finished else "< "
    return f"{time_text(result)} ({bound}{result.ratio:.2g})"


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def comparison(report: Report) -> str:
    names = report.contenders()
    rows = [
        [label, *(entry(cell.get(name)) for name in names)]
        for label, cell in report.cells().items()
    ]
    columns = [report.ratios(name) for name in names]
    if any(columns):
        means = [r and f"{statistics.geometric_mean(r):.2g}" for r in columns]
        worst = [r and f"{max(r):.2g}" for r in columns]
        rows.append(["Geometric mean", *(text or "" for text in means)])
        rows.append(["Worst", *(text or "" for text in worst)])
    return (
        "Milliseconds, and in brackets the time of `gm` over that time.\n\n"
        + table(["Kernel, graph", *names], rows)
    )


def ablation(report: Report) -> str:
    cells = report.cells()

    def slowdown(result: Result | None) -> str:
        if result is None or result.ratio is None:
            return entry(result)
        return ("" if result.finished else "> ") + f"{1 / result.ratio:.1f}"

    rows = [["All passes, ms", *(entry(c.get("gm")) for c in cells.values())]]
    for name in report.contenders()[1:]:
        rows.append([name, *(slowdown(c.get(name)) for c in cells.values())])
    return (
        "Time without the pass, over time with all.\n\n"
        + table(["Pass", *cells], rows)
    )


def traffic(report: Report) -> str:
    def row(kernel: str, ranks: str, stats: Stats) -> list[str]:
        return [
            kernel, ranks,
            *(figure(stats[key]) if key in stats else ""
              for key in ("supersteps", "messages")),
            figure(stats["bytes"] / stats["ranks"] / 1e6),
            figure(stats["peak_rss_bytes"] / 1e6),
        ]

    rows = [
        row(result.kernel, result.contender, result.stats)
        for result in report.results
        if result.stats
    ]
    header = ["Kernel", "Ranks", "Supersteps", "Messages", "MB sent per rank"]
    return table([*header, "Peak MB per rank"], rows) + "\n"


def details(report: Report) -> str:
    def row(result: Result) -> list[str]:
        def stat(key: str, unit: float) -> str:
            known = key in result.stats
            return figure(result.stats[key] / unit) if known else ""

        low, high = min(result.samples), max(result.samples)
        return [
            f"{result.kernel}, {result.graph}", result.contender,
            time_text(result), f"{figure(1000 * low)} to {figure(1000 * high)}",
            str(len(result.samples)), stat("load_seconds", 1e-3),
            stat("peak_rss_bytes", 1e6), stat("supersteps", 1),
            stat("barriers", 1), stat("bytes", 1e6), stat("rma_ops", 1),
        ]

    header = ["Kernel, graph", "Contender", "Run ms", "Range", "Launches"]
    header += ["Load ms", "Peak MB", "Supersteps", "Barriers", "MB sent", "RMA"]
    return table(header, map(row, report.results))


def markdown(report: Report, detailed: bool) -> str:
    layout = {"ranks": traffic, "ablation": ablation, "ablation-tcp": ablation}
    text = f"## {report.suite}\n\n{report.about} Scale {report.scale}, on "
    text += f"{report.machine}.\n\n"
    text += layout.get(report.suite, comparison)(report)
    return f"{text}\n{details(report)}" if detailed else text
