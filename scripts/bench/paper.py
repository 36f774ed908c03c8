"""The paper's method, against the recorded cost of its authors' code."""
from pathlib import Path

from pipeline.common import Json, manifest_path, read_json

from .measure import Figure, Sheet, medians, run

PEER = "authors' code (recorded, not this run)"


def peak_megabytes(tables: Path, model: Path, workload: Path, work: Path) -> float:
    manifests = [manifest_path(tables), manifest_path(model)]
    peaks = [read_json(path)["peak_memory_bytes"] for path in manifests]
    for method in ("fagms-median", "bound-sketch"):
        common = ("--workload", workload, "--method", method)
        for stage, source in (("sketch-exact", ("--tables", tables)), ("sketch-approx", ("--model", model))):
            run(stage, *source, *common, "--out", work / "sketches")
            peaks.append(read_json(work / "sketches.json")["peak_memory_bytes"])
            for origin in (source, ("--sketches", work / "sketches")):
                run("estimate", *origin, *common, "--out", work / "estimates.json")
                peaks.append(read_json(work / "estimates.json")["peak_memory_bytes"])
    return float(max(peaks)) / 1e6


def measure(sheet: Sheet, name: str, tables: Path, workload: Path, limits: Json) -> None:
    work, model = tables.parent, tables.parent / "paper.model"
    train = ("train", "--tables", tables, "--preset", "paper", "--out", model, "--threads")
    estimate = ("estimate", "--model", model, "--workload", workload, "--out", work / "estimates.json", "--threads")
    training = medians(lambda: run(*train, 1), lambda: run(*train, 2), repeats=21)
    estimating = medians(lambda: run(*estimate, 1), lambda: run(*estimate, 2))
    count = len(read_json(work / "estimates.json")["estimates"])
    for key, title, value, unit in (("train_seconds", "paper training", training[1],
                                     "s"), ("subquery_milliseconds", "fagms-median, process time per subquery",
                                            1e3 * estimating[1] / count, "ms"), ("model_megabytes", "paper model file",
                                                                                 model.stat().st_size / 1e6, "MB"),
                                    ("memory_megabytes", "peak memory of any stage",
                                     peak_megabytes(tables, model, workload, work), "MB")):
        sheet.add(
            Figure(f"{name}: {title}", value, unit, limits["target"][key], baseline=limits["authors"][key], peer=PEER))
    for title, (one, two) in (("paper training", training), ("fagms-median", estimating)):
        sheet.add(Figure(f"{name}: {title}, two threads over one", one / two, "x", at_least=1.7))
