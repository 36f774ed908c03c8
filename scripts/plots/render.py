"""Writes every figure and table of a run, and its report."""
from collections.abc import Callable
from pathlib import Path

from pipeline.common import Failure, Json, read_json, write_bytes, write_text

from . import costs, distributions, execution, formats, page, style, thresholds, tradeoff
from .item import Item
from .results import heading

VIEWS: dict[str, Callable[[Json], Item]] = {
    "accuracy": distributions.accuracy, "widths": distributions.widths,
    "relative_errors": distributions.relative_errors, "distance": thresholds.distance,
    "heat_maps": thresholds.heat_maps, "sketching": costs.sketching, "training": costs.training,
    "clustering": costs.clustering, "narrow": costs.narrow, "tradeoff": tradeoff.tradeoff,
    "execution": execution.execution, }


def _render_one(directory: Path, name: str) -> page.Section:
    result = read_json(directory / f"{name}.json")
    if result["view"] not in VIEWS:
        raise Failure(f'{name}: unknown view "{result["view"]}"; the views are {", ".join(VIEWS)}')
    try:
        item = VIEWS[result["view"]](result)
    except (KeyError, IndexError) as error:
        raise Failure(f'{name}: its cells lack something that the view "{result["view"]}" needs: {error}') from error
    png = style.encode(item.figure, "png") if item.figure else b""
    if item.figure:
        write_bytes(directory / f"{name}.png", png)
        write_bytes(directory / f"{name}.pdf", style.encode(item.figure, "pdf"))
    if item.table:
        caption = f"{heading(result)}. {result['caption']}"
        write_text(directory / f"{name}.md", formats.markdown(item.table, caption))
        write_text(directory / f"{name}.tex", formats.latex(item.table, caption))
    return page.Section(name, result, item, png)


def render(directory: Path) -> str:
    """Returns the headline table and the report's path, for the terminal."""
    run = read_json(directory / "run.json")
    sections = sorted((_render_one(directory, name) for name in run["experiments"]),
                      key=lambda s: s.result.get("order", 99))
    report = write_text(directory / "report.html", page.build(run, sections))
    first = sections[0]
    headline = formats.terminal(first.item.table) if first.item.table else first.item.finding + "\n"
    return f"\n{heading(run)}\n{first.result['caption']}\n\n{headline}\nReport: {report}"
