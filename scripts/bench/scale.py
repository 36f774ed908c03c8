"""make bench-scale: the synthetic stand-in at a tenth of IMDb's size and at all of it."""
import tempfile
from pathlib import Path

from pipeline import dataset, jobs
from pipeline.common import Json, manifest_path, read_json
from pipeline.prepare import prepare
from pipeline.stages import Stages

from .measure import Figure, Sheet

SCALES = (0.1, 1.0)


def _manifest(job: jobs.Job) -> Json:
    jobs.run_all([job])
    return read_json(manifest_path(job.output))


def _compare_sketching(sheet: Sheet, name: str, stages: Stages, model: jobs.Job) -> None:
    for method in ("fagms-median", "bound-sketch"):
        exact, once, always = (_manifest(stages.sketch(source, {"method": method, "no_reuse": again}))[
                               "sketches"]["thread_seconds"] for source, again in ((None, False), (model, False), (model, True)))
        sheet.add(
            Figure(
                f"{name}: {method}, each sketch approximated once",
                once,
                "s",
                exact,
                baseline=exact,
                peer="exact"))
        sheet.add(
            Figure(
                f"{name}: {method}, approximated for every use",
                always,
                "s",
                exact,
                baseline=exact,
                peer="exact, once"))


def _measure_scale(sheet: Sheet, scale: float, work: Path) -> Json:
    name = f"stand-in {scale:g}"
    stages = prepare(dataset.load("job-light"), work, scale).stages
    model = stages.train({"preset": "paper"})
    manifests = [_manifest(stages.tables), _manifest(model)]
    costs = {"time": sum(manifest["seconds"]["total"] for manifest in manifests),
             "memory": max(manifest["peak_memory_bytes"] for manifest in manifests) / 1e9}
    sheet.add(Figure(f"{name}: ingest and paper training", costs["time"], "s", 60 if scale == 1 else None))
    sheet.add(Figure(f"{name}: their peak memory", costs["memory"], "GB", 4 if scale == 1 else None))
    _compare_sketching(sheet, name, stages, model)
    return costs


def measure(sheet: Sheet) -> None:
    costs = []
    for scale in SCALES:
        with tempfile.TemporaryDirectory() as work:
            costs.append(_measure_scale(sheet, scale, Path(work)))
    for key in ("time", "memory"):
        sheet.add(Figure(f"stand-in: growth of {key} with ten times the rows", costs[1][key] / costs[0][key], "x", 10))
