"""The jobs of one data set. A job's file is named after its settings, so equal settings share one result."""
from dataclasses import dataclass
from pathlib import Path

from .common import Json
from .jobs import Job

METHODS = ("fagms-median", "fagms-max", "bound-sketch")


def flags(settings: Json) -> tuple[str, ...]:
    """{"min_product": true, "width": 8} as --min-product --width 8."""
    words: list[str] = []
    for name, value in sorted(settings.items()):
        if value is not False and value is not None:
            words += ["--" + name.replace("_", "-")] + ([] if value is True else [str(value)])
    return tuple(words)


def name_of(*parts: str) -> str:
    return "_".join(part.removeprefix("--") for part in parts)


@dataclass(frozen=True)
class Stages:
    work: Path
    tables: Job
    workload: Job

    def export(self) -> Job:
        return Job("export", ("--tables", self.tables), self.work / "tables.psql")

    def train(self, settings: Json) -> Job:
        return Job("train", ("--tables", self.tables, *flags(settings)), self.work / name_of("model", *flags(settings)))

    def source(self, model: Job | None) -> tuple[str, Job]:
        return ("--model", model) if model else ("--tables", self.tables)

    def sketch(self, model: Job | None, settings: Json) -> Job:
        """Approximate sketches from a model, or exact ones without."""
        option, source = self.source(model)
        return Job("sketch-approx" if model else "sketch-exact",
                   (option, source, "--workload", self.workload, *flags(settings)),
                   self.work / name_of("sketches", source.output.name, *flags(settings)))

    def distance(self, model: Job, exact: Job) -> Job:
        return Job("distance", ("--model", model, "--sketches", exact, "--workload", self.workload),
                   self.work / f"distance_{model.output.name}.json")

    def estimate(self, source: Job, settings: Json, workload: Job | None = None) -> Job:
        option = {"ingest": "--tables", "train": "--model"}.get(source.stage, "--sketches")
        return Job("estimate", (option, source, "--workload", workload or self.workload, *flags(settings)), self.work /
                   (name_of("estimates", source.output.name, *flags(settings)) + ".json"))


def stage_goals(stages: Stages, training: Json, shape: Json, out: Path) -> dict[str, list[Job]]:
    """Every method at one setting, by stage; the paper's go through sketch files, exact and approximate."""
    model = stages.train({"preset": "paper", **training, **shape, "budget": None})
    join_aware = stages.train({"budget": training.get("budget"), "seed": shape.get("seed")})
    families = {"fagms-median": "fagms-median", "fagms-max": "fagms-median", "bound-sketch": "bound-sketch"}
    exact = {method: stages.sketch(None, {"method": families[method], **shape}) for method in METHODS}
    approximate = {method: stages.sketch(model, {"method": families[method]}) for method in METHODS}
    estimates = [
        stages.estimate(sketches[method], {"method": method}) for method in METHODS
        for sketches in (exact, approximate)]
    estimates += [stages.estimate(join_aware, {"method": method}) for method in ("binned", "upper-bound")]
    return {
        "ingest": [stages.tables], "count": [stages.workload], "train": [model, join_aware],
        "sketch-exact": list(exact.values()), "sketch-approx": list(approximate.values()), "estimate": estimates,
        "report": [Job("report", tuple(estimates), out / "stages")]}
