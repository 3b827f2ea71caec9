"""One panel for each suite: our time over each other contender's."""

from pathlib import Path

from report import Report


def plot(reports: list[Report], path: Path) -> None:
    # Importing takes a second, which a run without a plot need not wait for.
    from matplotlib.figure import Figure

    reports = [
        report
        for report in reports
        if any(result.ratio for result in report.results)
    ]
    if not reports:
        return
    heights = [len(report.cells()) + 4 for report in reports]
    figure = Figure((8, 0.19 * sum(heights) + 0.6), layout="constrained")
    panels = figure.subplots(
        len(reports), squeeze=False, sharex=True,
        gridspec_kw={"height_ratios": heights},
    )[:, 0]
    for report, panel in zip(reports, panels):
        cells = report.cells()
        rivals = [name for name in report.contenders() if report.ratios(name)]
        for name, marker in zip(rivals, "osD^vP*Xhp" * len(rivals)):
            rows = [
                (row, cell[name])
                for row, cell in enumerate(cells.values())
                if name in cell and cell[name].ratio
            ]
            dots = panel.scatter(
                [result.ratio for _, result in rows],
                [row for row, _ in rows],
                marker=marker, label=name, s=22, zorder=3,
            )
            # A hollow mark is a bound: the rival did not finish.
            colour = dots.get_facecolor()[0]
            dots.set_edgecolor(colour)
            dots.set_facecolor(
                [colour if result.finished else "white" for _, result in rows]
            )
        panel.axvline(1, color="black", linewidth=0.8)
        panel.set_xscale("log")
        panel.set_yticks(range(len(cells)), list(cells), fontsize=8)
        panel.set_ylim(len(cells) - 0.4, -0.6)
        panel.grid(color="0.9")
        panel.set_title(report.suite, loc="left", fontsize=10)
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
    panels[-1].set_xlabel("our time / theirs (left of the line, we are faster)")
    figure.savefig(path, dpi=110)
