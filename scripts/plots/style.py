"""One look for all figures. Colours are Okabe and Ito's, which colour-blind readers can tell apart."""
import io
import textwrap
from typing import Any

import matplotlib  # type: ignore
from matplotlib.figure import Figure  # type: ignore
from matplotlib.ticker import FuncFormatter, NullFormatter  # type: ignore

from pipeline.common import Json

from .results import heading, middle, values

matplotlib.rcParams.update({
    "font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "legend.frameon": False, "axes.spines.top": False,
    "axes.spines.right": False, "axes.axisbelow": True, "grid.color": "#e4e4e4", "pdf.fonttype": 42,
    "hatch.linewidth": 0.5, })

METHOD_COLOURS = {
    "Fast-AGMS median": "#0072B2", "Fast-AGMS max": "#56B4E9", "Bound Sketch": "#E69F00", "Join-aware": "#009E73",
    "Upper bound": "#D55E00", "PostgreSQL": "#CC79A7"}
OTHER = "#777777"
MARKERS = "osD^vP*X"
WIDTH = 7.0
BOX_NOTE = "Boxes: quartiles and median. Whiskers: 5th and 95th percentile. Dots: 1st and 99th."
SEED_NOTE = " Each is the median over seeds; a thin bar is the range of the 99th over seeds."


def colour(label: str) -> str:
    return next((value for name, value in METHOD_COLOURS.items() if label.startswith(name)), OTHER)


def shades(count: int) -> list[Any]:
    """For an ordered parameter, where colour stands for no method."""
    return [matplotlib.colormaps["viridis"](0.85 * i / max(count - 1, 1)) for i in range(count)]


def literal(text: str) -> str:
    """Keeps matplotlib from reading a name as mathematics."""
    return text.replace("$", r"\$")


def figure(result: Json, height: float, columns: int = 1, **options: Any) -> tuple[Any, Any]:
    drawing = Figure(figsize=(WIDTH, height), layout="constrained")
    drawing.suptitle(literal(textwrap.fill(heading(result), 100)), fontsize=9, fontweight="bold")
    return drawing, drawing.subplots(1, columns, **options)


def plain_log_labels(axis: Any) -> None:
    """On a short logarithmic axis, 1.5 reads better than 1.5 × 10^0."""
    low, high = axis.get_view_interval()
    short = FuncFormatter(lambda value, _: f"{value:,.4g}" if value < 1e4 else f"{value:,.0f}")
    if 1e-3 < low and high < 1e6 and high / low < 1e4:
        axis.set_major_formatter(short)
    axis.set_minor_formatter(short if high / low < 6 else NullFormatter())


def box(axes: Any, row: Json, measure: str, position: float, width: float, fill: Any, vertical: bool = True) -> None:
    """A row's distribution of "q_error" or "ratio". One from elsewhere is hollow and hatched."""
    low, start, first, median, third, end, high = (middle(row, f"{measure}.p{p}") for p in (1, 5, 25, 50, 75, 95, 99))
    look = {"facecolor": "white", "edgecolor": fill, "hatch": "/////"} if "source" in row else {
        "facecolor": fill, "edgecolor": fill}
    axes.bxp([{"whislo": start, "q1": first, "med": median, "q3": third, "whishi": end, "fliers": [low, high]}],
             positions=[position], widths=width, vert=vertical, patch_artist=True, manage_ticks=False, boxprops=look,
             medianprops={"color": "black"}, whiskerprops={"color": fill}, capprops={"color": fill},
             flierprops={"marker": "o", "markersize": 3, "markerfacecolor": fill, "markeredgecolor": fill})
    tails = values(row, f"{measure}.p99")
    (axes.vlines if vertical else axes.hlines)(position, min(tails), max(tails), color=fill, linewidth=0.6)


def encode(drawing: Any, kind: str) -> bytes:
    out = io.BytesIO()
    drawing.savefig(out, format=kind, dpi=170, metadata={"CreationDate": None} if kind == "pdf" else {"Software": None})
    return out.getvalue()
