"""The paper's four tables."""
from pipeline.common import Json

from .item import Item
from .results import Table, middle, number, spread, total_seconds

PRINTED = "published: printed in the paper, for the whole real data on other hardware"
SEEDS = "Figures are medians over seeds, with their range in brackets."


def _printed(result: Json, *keys: str) -> list[tuple[str, list[str]]]:
    return [(PRINTED, [row["label"], *(number(row[key]) if key in row else "" for key in keys)])
            for row in result["printed"]]


def _megabytes(row: Json) -> float:
    return middle(row, "training.bytes" if "train" in row else "sketching.bytes") / 1e6


def sketching(result: Json) -> Item:
    rows = [row for row in result["rows"] if "sketch" in row]
    cells = [[
        row["label"],
        spread(row, "sketching.thread_seconds"),
        number(_megabytes(row)), f"{middle(row, 'sketching.uses' if 'train' in row else 'sketching.distinct'):,.0f}"]
             for row in rows]
    cells += [[
        row["label"],
        number(middle(row, "microseconds.mean") * middle(row, "queries") / 1e6),
        number(_megabytes(row)), ""] for row in result["rows"] if "sketch" not in row]
    findings = []
    for exact, model in zip(rows[::2], rows[1::2]):
        ratio = middle(model, "sketching.thread_seconds") / middle(exact, "sketching.thread_seconds")
        per_sketch = ratio * middle(exact, "sketching.distinct") / middle(model, "sketching.uses")
        findings.append(
            f"{model['label']}: approximating is {'faster' if ratio < 1 else 'slower'} in total, at {number(ratio)} "
            f"times the exact time ({number(per_sketch)} times per sketch built), and takes "
            f"{number(_megabytes(model) / _megabytes(exact))} times the space.")
    return Item(
        " ".join(findings), table=Table(["Sketch", "Time (s)", "Space (MB)", "Sketches built"], cells,
                                        _printed(result, "seconds", "megabytes", "")))


def training(result: Json) -> Item:
    cells = [[row["label"], spread(row, "training.seconds"),
              spread(row, "training.bytes", 1e-6)] for row in result["rows"]]
    finding = "; ".join(f"{row['label']}: {number(middle(row, 'training.seconds'))} s" for row in result["rows"]) + "."
    if result["printed"]:
        fastest = min(result["printed"], key=lambda row: float(row["seconds"]))
        finding += (
            f" The paper's fastest, {fastest['label']}, took {number(fastest['seconds'])} s, but on other hardware" +
            (" and other data." if result["caveat"] else "."))
    table = Table(["Method", "Training (s)", "Model (MB)"], cells, _printed(result, "seconds", ""))
    return Item(finding, table=table, note=SEEDS)


def clustering(result: Json) -> Item:
    rows = result["rows"]
    cells = [[
        row["label"],
        spread(row, "training.structure_seconds"),
        spread(row, "training.bytes", 1e-6),
        spread(row, "q_error.p50"),
        spread(row, "q_error.p95")] for row in rows]
    time, size, error = (number(middle(rows[-1], path) / middle(rows[0], path))
                         for path in ("training.structure_seconds", "training.bytes", "q_error.p50"))
    return Item(
        f"Against {rows[0]['label']}, {rows[-1]['label']} takes {time} times as long, for {size} times the size and "
        f"{error} times the median q-error.", note=SEEDS,
        table=Table(["Clustering", "Structure (s)", "Model (MB)", "Median q-error", "95th"], cells,
                    _printed(result, "seconds", "", "", "")))


def _end_to_end(row: Json) -> str:
    return number(total_seconds(row)) if "execution" in row else ""


def narrow(result: Json) -> Item:
    def scores(row: Json) -> list[str]:
        return [spread(row, "q_error.p50"), spread(row, "ratio.min"), _end_to_end(row)]

    cells = [[
        row["label"],
        number(_megabytes(row)),
        number(middle(row, "training.seconds")),
        number(middle(row, "microseconds.mean") / 1e3), *scores(row)] for row in result["rows"]]
    scored = [(peer["source"], [peer["label"], "", "", "", *scores(peer)]) for peer in result["peers"]]
    printed = _printed(result, "megabytes", "seconds", "milliseconds", "q_error", "", "execution_seconds")
    finding = " ".join(f"{row['label']}: median q-error {number(middle(row, 'q_error.p50'))}; the lowest estimate is "
                       f"{number(middle(row, 'ratio.min'))} of the truth."
                       for row in result["rows"] + result["peers"][:1])
    header = ["Method", "Model (MB)", "Train (s)", "Estimate (ms)", "Median q-error", "Lowest ratio", "Queries (s)"]
    return Item(finding, table=Table(header, cells, scored + printed),
                note=SEEDS + " Queries is the total time in PostgreSQL, at the first seed.")
