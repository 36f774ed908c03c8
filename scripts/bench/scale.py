"""make bench-scale: the synthetic stand-in at a tenth of IMDb's size and at all of it."""
import statistics
import tempfile
from pathlib import Path

from pipeline import dataset, jobs
from pipeline.common import Json, manifest_path, read_json
from pipeline.prepare import prepare
from pipeline.stages import Stages

from . import join_aware
from .measure import Figure, Sheet, medians

SCALES = (0.1, 1.0)


def _manifest(job: jobs.Job) -> Json:
    jobs.run_all([job])
    return read_json(manifest_path(job.output))


def _compare_sketching(sheet: Sheet, name: str, stages: Stages, model: jobs.Job) -> None:
    for method in ("fagms-median", "bound-sketch"):
        exact, once, always = (_manifest(stages.sketch(source, {"method": method, "no_reuse": again}))["sketches"]
                               for source, again in ((None, False), (model, False), (model, True)))
        for title, approximate in (("each sketch approximated once", once), ("approximated for every use", always)):
            sheet.add(
                Figure(f"{method}, {title}", approximate["thread_seconds"], "s", baseline=exact["thread_seconds"],
                       peer="each exact sketch once"), name)


def _measure_join_aware(sheet: Sheet, name: str, stages: Stages, has_targets: bool) -> float:
    model = stages.train({})
    manifest = _manifest(model)
    time, = medians(lambda: statistics.mean(join_aware.microseconds(model.output, stages.workload.output)))
    for title, value, unit, target in (("join-aware training", manifest["seconds"]["total"], "s",
                                        30), ("its peak memory", manifest["peak_memory_bytes"] / 1e9, "GB", 4),
                                       ("join-aware model file", manifest["output"]["bytes"] / 1e6, "MB",
                                        16), ("binned, per subquery", time, "us", None)):
        sheet.add(Figure(title, value, unit, target if has_targets else None), name)
    return time


def _measure_scale(sheet: Sheet, scale: float, work: Path) -> Json:
    name = f"stand-in {scale:g}"
    stages = prepare(dataset.load("job-light"), work, scale).stages
    model = stages.train({"preset": "paper"})
    manifests = [_manifest(stages.tables), _manifest(model)]
    costs = {
        "time": sum(manifest["seconds"]["total"] for manifest in manifests),
        "memory": max(manifest["peak_memory_bytes"] for manifest in manifests) / 1e9}
    sheet.add(Figure(f"{name}: ingest and paper training", costs["time"], "s", 60 if scale == 1 else None))
    sheet.add(Figure(f"{name}: their peak memory", costs["memory"], "GB", 4 if scale == 1 else None))
    _compare_sketching(sheet, name, stages, model)
    return costs | {"estimate": _measure_join_aware(sheet, name, stages, scale == 1)}


def measure(sheet: Sheet) -> None:
    costs = []
    for scale in SCALES:
        with tempfile.TemporaryDirectory() as work:
            costs.append(_measure_scale(sheet, scale, Path(work)))
    for key, title, limit in (("time", "ingest and paper training", 10), ("memory", "their memory", 10),
                              ("estimate", "binned's time", 2)):
        sheet.add(Figure(f"stand-in: growth of {title}", costs[1][key] / costs[0][key], "x", limit))
