"""Figures of how errors are distributed."""
from matplotlib.patches import Patch  # type: ignore

from pipeline.common import Json

from . import style
from .item import Item
from .results import Table, axis, labelled, middle, number, percent, select, spread


def widths(result: Json) -> Item:
    rows = [row for row in result["rows"] if "width" in row["estimate"]]
    sizes, thresholds = axis(rows, "width"), axis(rows, "cluster_threshold")
    drawing, axes = style.figure(result, 3.4)
    step = 0.8 / len(thresholds)
    shades = iter(style.shades(len(thresholds)))
    legend = []
    for index, threshold in enumerate(thresholds):
        fill = style.OTHER if threshold is None else next(shades)
        legend.append(Patch(color=fill, label="Exact" if threshold is None else f"SPN, {percent(threshold)}"))
        for row in select(rows, cluster_threshold=threshold):
            style.box(axes, row, "q_error",
                      sizes.index(row["estimate"]["width"]) - 0.4 + (index + 0.5) * step, 0.75 * step, fill)
    others = [row for row in result["rows"] if "width" not in row["estimate"]]
    for index, row in enumerate(others):
        style.box(axes, row, "q_error", len(sizes) + index, 0.75 * step, style.colour(row["label"]))
    labels = [f"{size:,}" for size in sizes] + [row["label"] for row in others]
    axes.set(yscale="log", ylabel="Q-error", xlabel="Sketch width (counters)", xticks=range(len(labels)),
             xticklabels=labels, xlim=(-0.5, len(labels) - 0.5))
    axes.grid(axis="y")
    axes.legend(handles=legend, ncols=len(legend), loc="lower center", bbox_to_anchor=(0.5, 1))
    style.plain_log_labels(axes.yaxis)
    widest = ", ".join(f"{number(middle(row, 'q_error.p95'))} for {patch.get_label().replace('SPN, ', '').lower()}"
                       for row, patch in zip(select(rows, width=sizes[-1]), legend))
    by_width = ", ".join(f"{number(middle(row, 'q_error.p95'))} at {row['estimate']['width']:,}"
                         for row in select(rows, cluster_threshold=thresholds[-1]))
    return Item(
        f"At width {sizes[-1]:,}, the 95th percentile is {widest}. For the last of these it is, by width, {by_width}.",
        drawing, note=style.BOX_NOTE + style.SEED_NOTE)


def _boxes(result: Json, measure: str, title: str) -> object:
    rows = result["rows"] + result["peers"]
    drawing, axes = style.figure(result, 1.1 + 0.21 * len(rows))
    for position, row in enumerate(rows):
        style.box(axes, row, measure, position, 0.6, style.colour(row["label"]), vertical=False)
    axes.axvline(1, color="black", linewidth=0.7)
    axes.set(xscale="log", xlabel=title, yticks=range(len(rows)), ylim=(len(rows) - 0.4, -0.6),
             yticklabels=[style.literal(row["label"]) for row in rows])
    for label in axes.get_yticklabels()[len(result["rows"]):]:
        label.set(style="italic", color="#555555")
    if result["peers"]:
        axes.legend(
            handles=[
                Patch(color=style.OTHER, label="Measured"),
                Patch(facecolor="white", edgecolor=style.OTHER, hatch="/////", label="Published or supplied")], ncols=2,
            loc="lower center", bbox_to_anchor=(0.5, 1))
    axes.grid(axis="x")
    style.plain_log_labels(axes.xaxis)
    return drawing


def _share_below(row: Json) -> float:
    return middle(row, "bias.below") / middle(row, "queries")


def relative_errors(result: Json) -> Item:
    finding = "; ".join(f"{row['label']}: {percent(_share_below(row))} below the truth, mean factor "
                        f"{number(middle(row, 'bias.geometric_mean_ratio'))}" for row in result["rows"]
                        if "train" in row)
    bound = labelled(result, "Bound Sketch")
    worst = f" Bound Sketch overestimates by up to a factor of {number(middle(bound, 'ratio.max'))}." if bound else ""
    return Item(f"{finding}. The means are geometric.{worst}", _boxes(result, "ratio", "Estimate / true count"),
                note=style.BOX_NOTE + style.SEED_NOTE)


def _accuracy_cells(row: Json) -> list[str]:
    time = number(middle(row, "microseconds.mean")) if row["runs"][0]["microseconds"] else ""
    return [row["label"], *(spread(row, f"q_error.p{p}") for p in (50, 95, 99)), percent(_share_below(row)), time]


def accuracy(result: Json) -> Item:
    table = Table(["Method", "Median", "95th", "99th", "Too low", "µs"],
                  [_accuracy_cells(row) for row in result["rows"]], [
                      (peer["source"], _accuracy_cells(peer)) for peer in result["peers"]])
    best = min([row for row in result["rows"] if "train" in row] or result["rows"],
               key=lambda row: middle(row, "q_error.p95"))
    errors = " / ".join(number(middle(best, f"q_error.p{p}")) for p in (50, 95, 99))
    finding = (
        f"{best['label']} is the most accurate model at the 95th percentile. Its q-errors are {errors} at the median / "
        f"95th / 99th percentile, in {number(middle(best, 'microseconds.mean'))} µs per subquery.")
    if result["peers"]:
        rival = min(result["peers"], key=lambda row: middle(row, "q_error.p95"))
        finding += (f" The best of the other estimates, {rival['label']} ({rival['source']}), has "
                    + " / ".join(number(middle(rival, f"q_error.p{p}")) for p in (50, 95, 99)) + ".")
    return Item(finding, _boxes(result, "q_error", "Q-error"), table,
                "Figures in the table are medians over seeds, with their range in brackets. " + style.BOX_NOTE)
