"""The plots of docs/performance.md."""

from pathlib import Path

from report import Report


def plot(reports: list[Report], path: Path) -> None:
    """One panel for each suite: our time over each other contender's."""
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


def plot_curves(
    panels: dict[str, dict[str, list[float]]], ranks: list[int], path: Path
) -> None:
    """Each kernel's milliseconds by ranks, in strong and weak scaling."""
    from matplotlib.figure import Figure

    figure = Figure((8, 3.6), layout="constrained")
    for (kind, curves), panel in zip(panels.items(), figure.subplots(1, 2)):
        for (name, times), marker in zip(curves.items(), "osD^v"):
            line, = panel.plot(ranks, times, marker=marker, label=name)
            ideal = [times[0] / (n if kind == "strong" else 1) for n in ranks]
            panel.plot(ranks, ideal, ":", color=line.get_color(), linewidth=0.8)
        panel.set(xscale="log", yscale="log", xlabel="ranks")
        panel.set_xticks(ranks, list(map(str, ranks)))
        panel.minorticks_off()
        panel.grid(color="0.9")
        panel.set_title(f"{kind} scaling, simulated", loc="left", fontsize=10)
    figure.axes[0].set_ylabel("milliseconds (dotted: ideal)")
    figure.axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
    figure.savefig(path, dpi=110)
