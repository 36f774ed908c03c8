"""Accuracy against time and against size."""
from pipeline.common import Json

from . import style
from .item import Item
from .results import middle, number, values


def tradeoff(result: Json) -> Item:
    drawing, panels = style.figure(result, 3.2, 2, sharey=True)
    findings = []
    for label, marker in zip(dict.fromkeys(row["label"] for row in result["rows"]), style.MARKERS * 9):
        rows = [row for row in result["rows"] if row["label"] == label]
        errors = [middle(row, "q_error.p95") for row in rows]
        ranges = [[middle(row, "q_error.p95") - min(values(row, "q_error.p95")) for row in rows],
                  [max(values(row, "q_error.p95")) - middle(row, "q_error.p95") for row in rows]]
        for axes, path, factor in zip(panels, ("microseconds.mean", "training.bytes"), (1, 1e-6)):
            axes.errorbar([factor * middle(row, path) for row in rows], errors, ranges, label=style.literal(label),
                          color=style.colour(label), marker=marker, markersize=4, linewidth=1, elinewidth=0.6)
        best = min(rows, key=lambda row: middle(row, "q_error.p95"))
        findings.append(
            f"{label}: at best {number(min(errors))}, with {number(middle(best, 'training.bytes') / 1e6)} MB and "
            f"{number(middle(best, 'microseconds.mean'))} µs")
    for axes, title in zip(panels, ("Time per subquery (µs)", "Model size (MB)")):
        axes.set(xscale="log", yscale="log", xlabel=title)
        axes.grid()
        style.plain_log_labels(axes.xaxis)
    style.plain_log_labels(panels[0].yaxis)
    panels[0].set_ylabel("95th percentile of q-error")
    drawing.get_layout_engine().set(rect=(0, 0.07, 1, 0.93))
    drawing.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncols=3)
    return Item("; ".join(findings) + ".", drawing, note="Points are medians over seeds, and bars their range.")
