"""End-to-end time in PostgreSQL."""
from matplotlib.patches import Patch  # type: ignore

from pipeline.common import Json

from . import style
from .item import Item
from .results import Table, number, total_seconds


def _first(rows: list[Json], kind: str) -> Json | None:
    return next((row for row in rows if row.get("execute") == kind), None)


def _bars(result: Json, rows: list[Json]) -> object:
    drawing, axes = style.figure(result, 1.2 + 0.23 * len(rows))
    for position, row in enumerate(rows):
        times, fill = row["execution"], style.colour(row["label"])
        look = {"facecolor": "white", "hatch": "/////"} if "source" in row else {"facecolor": fill}
        axes.barh(position, times["execution"], 0.7, edgecolor=fill, **look)
        axes.barh(position,
                  total_seconds(row) - times["execution"], 0.7, times["execution"], color="black", edgecolor="black",
                  linewidth=0)
        text = number(total_seconds(row)) + f" ({times['timeouts']} timed out)" * bool(times["timeouts"])
        axes.annotate(text, (total_seconds(row), position), (4, 0), textcoords="offset points", va="center", fontsize=8,
                      bbox={"color": "white", "pad": 0.5})
    if truth := _first(rows, "truth"):
        axes.axvline(total_seconds(truth), color="black", linewidth=0.7, linestyle="--")
    axes.set(xlabel="Total time of the queries (s)", yticks=range(len(rows)), ylim=(len(rows) - 0.4, -0.6),
             yticklabels=[style.literal(row["label"]) for row in rows], xlim=(0, 1.3 * max(map(total_seconds, rows))))
    legend = [Patch(color="black", label="Planning and estimation; the rest is execution")]
    if any("source" in row for row in rows):
        legend.append(Patch(facecolor="white", edgecolor=style.OTHER, hatch="/////", label="Replayed from a file"))
    axes.legend(handles=legend, ncols=3, loc="lower right", bbox_to_anchor=(1, 1))
    return drawing


def _cells(row: Json) -> list[str]:
    times = row["execution"]
    return [
        row["label"], f"{times['execution']:.2f}",
        number(1e3 * times["planning"]),
        number(1e3 * times["estimation"]) if times["estimation"] else "", f"{total_seconds(row):.2f}",
        str(times["timeouts"]), f"{times['plans_as_under_truth']} of {times['queries']}"]


def _finding(rows: list[Json]) -> str:
    own, truth, live = (_first(rows, kind) for kind in ("own", "truth", "live"))
    if not (own and truth and live):
        return f"{min(rows, key=total_seconds)['label']} gives the lowest total."
    sketches = [row for row in rows if row.get("execute") == "injected"]

    def against(row: Json, reference: Json) -> str:
        return f"{100 * (total_seconds(row) / total_seconds(reference) - 1):+.1f}%"

    times = live["execution"]
    text = (f"{live['label']}: {against(live, truth)} against true counts and {against(live, own)} against "
            f"PostgreSQL's own estimates, with {times['planning'] / own['execution']['planning']:.2f} times the "
            f"planning time; {len(times['slower'])} of {times['queries']} queries became more than 1.5 times slower.")
    if sketches:
        best = min(sketches, key=total_seconds)
        text += f" Of the paper's methods the fastest is {best['label']}, {against(best, truth)} against true counts."
    return text


def execution(result: Json) -> Item:
    replayed = [peer for peer in result["peers"] if "execution" in peer]
    rows = result["rows"] + replayed
    header = [
        "Estimates", "Execution (s)", "Planning (ms)", "Estimation (ms)", "Total (s)", "Time-outs",
        "Plans as with truth"]
    table = Table(header, [_cells(row) for row in result["rows"]],
                  [(f"estimates {peer['source']}, replayed here", _cells(peer)) for peer in replayed])
    live, limits = _first(rows, "live"), result["postgres"]["limits"]
    listing = tuple(
        (f"Query {slow['query']}: {number(1e3 * slow['seconds'])} ms instead of {number(1e3 * slow['own_seconds'])}. "
         f"Cause: {slow['cause']}.", slow["sql"]) for slow in (live["execution"]["slower"] if live else []))
    settings = ", ".join(f"{name} = {value}" for name, value in result["postgres"]["settings"].items())
    note = (f"A plan's time is the fastest of {limits['fewest_runs']} to {limits['most_runs']} warm runs, and every "
            f"result was checked against the true count. A time-out counts as {limits['timeout_seconds']} s. "
            f"Live estimation is part of planning. Server: {settings}.")
    return Item(_finding(rows), _bars(result, rows), table, listing=listing, note=note)
