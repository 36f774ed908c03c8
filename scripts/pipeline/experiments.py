"""Turns an experiment's JSON file into jobs, and their outputs into its results."""
import itertools
import re
from dataclasses import dataclass
from pathlib import Path

from .common import EXPERIMENTS, Failure, Json, manifest_path, read_json
from .jobs import Job
from .peers import OWN, Peer
from .prepare import Prepared

STEPS = ("train", "estimate", "sketch")
PAPER_DEFAULTS = {"cluster_threshold": 0.1, "independence_threshold": 0, "clustering": "em"}
QUICK_WIDTH = 10000


@dataclass(frozen=True)
class Run:
    """One cell at one seed."""

    seed: int
    model: Job | None
    outputs: dict[str, Job]

    def goals(self) -> list[Job]:
        return [*([self.model] if self.model else []), *self.outputs.values()]


@dataclass(frozen=True)
class Experiment:
    name: str
    fields: Json
    cells: list[tuple[Json, list[Run]]]
    peers: list[Peer]
    report: Job | None

    def goals(self) -> list[Job]:
        return [job for _, runs in self.cells for run in runs for job in run.goals()] + [*filter(None, [self.report])]


def _expand(cell: Json, quick: Json) -> list[Json]:
    """One cell for each combination of the settings that are lists."""
    axes = [(step, name, quick.get(name, value)) for step in STEPS for name, value in cell.get(step, {}).items()
            if isinstance(value, list)]
    cells = []
    for values in itertools.product(*(axis[2] for axis in axes)):
        copy = cell | {step: dict(cell[step]) for step in STEPS if step in cell}
        for (step, name, _), value in zip(axes, values):
            copy[step][name] = value
        cells.append(copy)
    return cells


def _plan_run(prepared: Prepared, cell: Json, seed: int, shape: Json, executes: bool) -> Run:
    stages = prepared.stages
    model = None
    own = shape | {"seed": seed}
    if "train" in cell:
        defaults = PAPER_DEFAULTS if cell["train"].get("preset") == "paper" else {}
        model = stages.train(defaults | cell["train"] | own)
        own = {}
    outputs = {}
    if "estimate" in cell:
        outputs["estimate"] = stages.estimate(model or stages.tables, own | cell["estimate"])
    if "estimate" in cell and executes:
        settings = own | cell["estimate"] | {"subqueries": True, "threads": 1}
        outputs["planner"] = stages.estimate(model or stages.tables, settings, prepared.queries)
    if "sketch" in cell:
        outputs["sketch"] = stages.sketch(model, own | cell["sketch"])
    if cell.get("distance") and model:
        outputs["distance"] = stages.distance(model,
                                              stages.sketch(None, shape | {"seed": seed, "method": "bound-sketch"}))
    return Run(seed, model, outputs)


def _check(path: Path, fields: Json) -> None:
    for name, kind in (("title", str), ("view", str), ("caption", str), ("seeds", list), ("cells", list)):
        if not isinstance(fields.get(name), kind) or not fields[name]:
            raise Failure(f'{path}: "{name}" is missing, empty or not a {kind.__name__}')
    for cell in fields["cells"]:
        if not isinstance(cell, dict) or "label" not in cell or not all(
                isinstance(cell.get(s, {}), dict) for s in STEPS):
            raise Failure(f'{path}: each cell needs a "label", and objects of settings for {", ".join(STEPS)}')


def plan(path: Path, prepared: Prepared, peers: list[Peer], quick: bool, shape: Json) -> Experiment:
    fields = read_json(path)
    _check(path, fields)
    seeds = fields["seeds"][:1] if quick else fields["seeds"]
    shape = {"width": QUICK_WIDTH} | shape if quick else shape
    expanded = [one for cell in fields["cells"] for one in _expand(cell, fields.get("quick", {}) if quick else {})]
    cells = [(cell, [_plan_run(prepared, cell, seed, shape, "execute" in cell and seed == seeds[0]) for seed in seeds])
             for cell in expanded]
    wanted = fields.get("peers", False)
    chosen = [
        peer for peer in peers if wanted is True or (wanted and (peer.source == OWN or re.search(wanted, peer.label)))]
    estimates: list[Job | Path] = [
        run.outputs["estimate"] for _, runs in cells for run in runs if "estimate" in run.outputs]
    estimates += [peer.path for peer in chosen]
    report = Job("report", tuple(estimates), prepared.stages.work / f"report_{path.stem}") if estimates else None
    return Experiment(path.stem, fields | {"seeds": seeds}, cells, chosen, report)


def needs_postgres(path: Path) -> bool:
    """Whether the experiment has nothing to show without it."""
    return read_json(path).get("view") == "execution"


def find(names: list[str]) -> list[Path]:
    """The named experiments, each a file in experiments/ or a path; all of them if none is named."""
    known = {path.stem: path for path in sorted(EXPERIMENTS.glob("*.json"))}
    for name in names:
        if name not in known and not Path(name).is_file():
            raise Failure(f"no experiment {name}; give one of {', '.join(known)}, or the path of a JSON file")
    return [known.get(name, Path(name).resolve()) for name in names] or list(known.values())


def _accuracy(summary: Json) -> Json:
    return {key: summary[key] for key in ("queries", "q_error", "ratio", "bias", "microseconds")}


def _distance(path: Path, bound: Path) -> Json:
    """Means are over every use of a selection, as in the paper."""
    selections, limits = (read_json(file)["selections"] for file in (path, bound))
    uses = sum(item["uses"] for item in selections)
    # Counters are floats, so distances that are equal in principle can differ in the last digits.
    broken = sum(item["uses"] for item, limit in zip(selections, limits)
                 if item["distance"] > 1.001 * limit["distance"] + 0.5)
    return {
        "selections": uses, "mean": sum(item["uses"] * item["distance"] for item in selections) / max(uses, 1),
        "violation_share": broken / max(uses, 1)}


def _collect_run(run: Run, first: Run, summaries: dict[str, Json]) -> Json:
    result: Json = {"seed": run.seed}
    if run.model:
        manifest = read_json(manifest_path(run.model.output))
        result["training"] = {
            "seconds": manifest["seconds"]["total"], "structure_seconds": manifest["seconds"]["structure"],
            "bytes": manifest["output"]["bytes"], "nodes": manifest["nodes"]}
    if "estimate" in run.outputs:
        summary = summaries[str(run.outputs["estimate"].output)]
        result |= _accuracy(summary) | {"parameters": summary["parameters"]}
    if "sketch" in run.outputs:
        manifest = read_json(manifest_path(run.outputs["sketch"].output))
        result["sketching"] = manifest["sketches"] | {"bytes": manifest["output"]["bytes"]}
    if "distance" in run.outputs and "distance" in first.outputs:
        result["distance"] = _distance(run.outputs["distance"].output, first.outputs["distance"].output)
    return result


def collect(experiment: Experiment, prepared: Prepared) -> Json:
    """The experiment's results, once its goals are reached. The first cell's distances are the others' bound."""
    runs = read_json(experiment.report.output / "report.json")["runs"] if experiment.report else []
    summaries = {summary["file"]: summary for summary in runs}
    first_runs = experiment.cells[0][1]
    fields = experiment.fields
    return {
        **{key: fields[key]
           for key in ("title", "order", "view", "caption", "paper", "seeds") if key in fields}, "dataset": prepared.
        dataset.title, "caveat": prepared.caveat, "rows": [
            cell | {"runs": [_collect_run(run, first, summaries) for run, first in zip(runs, first_runs)]}
            for cell, runs in experiment.cells],
        "peers": [{"label": peer.label, "source": peer.source, "runs": [_accuracy(summaries[str(peer.path)])]}
                  for peer in experiment.peers], "printed": fields.get("printed", {}).get(prepared.dataset.name, []), }
