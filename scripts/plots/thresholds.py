"""Figures over the two training thresholds."""
from typing import Any

from matplotlib.colors import LogNorm  # type: ignore

from pipeline.common import Json

from . import style
from .item import Item
from .results import axis, middle, number, percent, select, values


def _independence_label(threshold: float) -> str:
    return "Clustering only" if threshold < 0 else f"Independence threshold {threshold:g}"


def _line(axes: Any, rows: list[Json], path: str, factor: float, **look: Any) -> None:
    positions = range(len(rows))
    axes.plot(positions, [factor * middle(row, path) for row in rows], markersize=4, linewidth=1.2, **look)
    axes.fill_between(positions, [factor * min(values(row, path)) for row in rows],
                      [factor * max(values(row, path)) for row in rows], color=look["color"], alpha=0.15, linewidth=0)


def _distance_finding(bound: float, rows: list[Json]) -> str:
    tightest = select(rows, cluster_threshold=min(axis(rows, "cluster_threshold")))
    shares = "; ".join(f"{_independence_label(row['train']['independence_threshold']).lower()}: "
                       f"{percent(middle(row, 'distance.mean') / bound if bound else 1)}" for row in tightest)
    above = sum(middle(row, "distance.mean") > 1.001 * bound for row in rows)
    violations = [middle(row, "distance.violation_share")
                  for row in rows if row["train"]["cluster_threshold"] < 1] or [0]
    return (
        f"At a clustering threshold of {percent(tightest[0]['train']['cluster_threshold'])}, the mean distance as a "
        f"share of the bound is, for {shares}. The mean exceeds the bound at {above} of {len(rows)} settings. "
        f"Selection by selection, the conjecture {'fails' if max(violations) else 'holds'}: with clustering, from "
        f"{percent(min(violations))} to {percent(max(violations))} of the selections are beyond their own bound.")


def distance(result: Json) -> Item:
    reference, *rows = result["rows"]
    bound = middle(reference, "distance.mean")
    drawing, (left, right) = style.figure(result, 3.3, 2)
    left.axhline(bound, color="black", linestyle="--", linewidth=1, label="Full independence (the bound)")
    thresholds = axis(rows, "independence_threshold")
    for threshold, colour, marker in zip(thresholds, style.shades(len(thresholds)), style.MARKERS * 9):
        line = select(rows, independence_threshold=threshold)
        look = {"color": colour, "marker": marker, "linestyle": ":" if threshold < 0 else "-"}
        _line(left, line, "distance.mean", 1, label=_independence_label(threshold), **look)
        _line(right, line, "distance.violation_share", 100, **look)
    clusters = [percent(value) for value in axis(rows, "cluster_threshold")]
    for axes, label in ((left, "Mean L1 distance (rows)"), (right, "Selections beyond their bound (%)")):
        axes.set(xlabel="Clustering threshold", ylabel=label, xticks=range(len(clusters)), xticklabels=clusters)
        axes.set_ylim(bottom=0)
        axes.grid(axis="y")
    drawing.get_layout_engine().set(rect=(0, 0.12, 1, 0.88))
    drawing.legend(loc="lower center", ncols=3)
    return Item(_distance_finding(bound, rows), drawing, note="Lines are medians over seeds, and bands their range.")


def _heat_map(axes: Any, rows: list[Json], path: str, factor: float, title: str) -> None:
    clusters, independences = axis(rows, "cluster_threshold"), axis(rows, "independence_threshold")
    grid = [[
        factor * middle(select(rows, cluster_threshold=cluster, independence_threshold=independence)[0], path)
        for independence in independences] for cluster in clusters]
    values = [value for line in grid for value in line]
    image = axes.imshow(grid, cmap="cividis_r", norm=LogNorm(min(values), 1.02 * max(values)), aspect="auto")
    for y, line in enumerate(grid):
        for x, value in enumerate(line):
            axes.text(x, y,
                      number(value) if value < 1e4 else f"{value / 1e3:.0f}k" if value < 1e6 else f"{value / 1e6:.0f}M",
                      ha="center", va="center", fontsize=7, color="white" if image.norm(value) > 0.4 else "black")
    axes.set(title=title, xlabel="Independence threshold", xticks=range(len(independences)),
             yticks=range(len(clusters)), xticklabels=["< 0" if value < 0 else f"{value:g}" for value in independences],
             yticklabels=[percent(value) for value in clusters])
    axes.spines[:].set_visible(False)


def heat_maps(result: Json) -> Item:
    rows = result["rows"]
    drawing, panels = style.figure(result, 2.9, 3, sharey=True)
    for axes, (path, factor, title) in zip(panels, (("q_error.p50", 1, "Median q-error"),
                                                    ("q_error.p95", 1, "95th percentile of q-error"),
                                                    ("microseconds.mean", 1e-3, "Time per subquery (ms)"))):
        _heat_map(axes, rows, path, factor, title)
    panels[0].set_ylabel("Clustering threshold")
    strictest = min(axis(rows, "independence_threshold"), key=abs)
    line = select(rows, independence_threshold=strictest)
    steps = ", ".join(f"{number(middle(row, 'q_error.p50'))} at {percent(row['train']['cluster_threshold'])}"
                      for row in line)
    slowdown = middle(line[-1], "microseconds.mean") / middle(line[0], "microseconds.mean")
    variation = max(max(values(row, "q_error.p50")) / min(values(row, "q_error.p50")) - 1 for row in rows)
    return Item(
        f"With an independence threshold of {strictest:g}, the median q-error is {steps}. Over that range the "
        f"estimation time changes by a factor of {number(slowdown)}.", drawing,
        note=f"Cells are medians over seeds; a median q-error varies between seeds by at most {percent(variation)}. "
        "Darker is worse.")
