"""Reading an experiment's results, whose rows have one run per seed."""
import math
import statistics
from dataclasses import dataclass
from typing import Any

from pipeline.common import Json


def values(row: Json, path: str) -> list[float]:
    """A figure such as "q_error.p50" in each of the row's runs."""
    found = []
    for run in row["runs"]:
        item: Any = run
        for key in path.split("."):
            item = item[key]
        found.append(float(item))
    return found


def middle(row: Json, path: str) -> float:
    return statistics.median(values(row, path))


def total_seconds(row: Json) -> float:
    """Of the whole queries in PostgreSQL."""
    return float(sum(row["execution"][part] for part in ("execution", "planning", "estimation")))


def number(value: float) -> str:
    """Three significant digits, without exponents where they would be harder to read."""
    if value == 0 or not 1e-3 <= abs(value) < 1e7:
        return f"{value:.2g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    digits = 2 - math.floor(math.log10(abs(value)))
    return f"{round(value, digits):,.{max(digits, 0)}f}"


def spread(row: Json, path: str, factor: float = 1) -> str:
    """The median over seeds, and the range if it shows."""
    found = [factor * value for value in values(row, path)]
    low, high = number(min(found)), number(max(found))
    return number(statistics.median(found)) + f" ({low}–{high})" * (low != high)


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def setting(row: Json, name: str) -> Any:
    return (row.get("train", {}) | row.get("estimate", {})).get(name)


def axis(rows: list[Json], name: str) -> list[Any]:
    """A setting's distinct values, in order of appearance."""
    return list(dict.fromkeys(setting(row, name) for row in rows))


def select(rows: list[Json], **settings: Any) -> list[Json]:
    return [row for row in rows if all(setting(row, name) == value for name, value in settings.items())]


def labelled(result: Json, label: str) -> Json | None:
    return next((row for row in result["rows"] if row["label"] == label), None)


def heading(result: Json) -> str:
    return str(result["dataset"]) + f" ({result['caveat']})" * bool(result["caveat"])


@dataclass(frozen=True)
class Table:
    """Rows that were not measured in this run say where they come from, and are set apart in every format."""

    header: list[str]
    measured: list[list[str]]
    foreign: list[tuple[str, list[str]]]  # source, cells
