"""What run_all.sh does once sspn is built."""
import argparse
import fcntl
import platform
import shlex
import signal
import sys
from pathlib import Path

from . import arguments, dataset, download, experiments, jobs, peers, slurm
from .common import Failure, Json, read_json, manifest_path, say, write_json
from .prepare import Prepared, prepare, read_counted
from .stages import stage_goals


def given(options: argparse.Namespace, names: dict[str, type]) -> Json:
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def stand_in_scale(chosen: dataset.Dataset, options: argparse.Namespace) -> float | None:
    stand_in = chosen.fields.get("stand_in")
    if options.scale and not stand_in:
        raise Failure(f"--scale: {chosen.title} has no stand-in")
    is_whole = chosen.has_data() and not chosen.absent_tables()
    if options.scale or not stand_in or is_whole:
        return float(options.scale) if options.scale else None
    if options.require_real:
        raise Failure(f"--require-real: {chosen.data} lacks {', '.join(chosen.absent_tables())}; add --download")
    return float(stand_in["quick_scale" if options.quick else "scale"])


def announce(prepared: Prepared) -> None:
    if prepared.is_synthetic:
        say(f"NOTE: this run uses a {prepared.caveat}, not the real tables of {prepared.dataset.title}, so its "
            "figures are not the paper's; --download fetches the real ones")
    elif prepared.caveat:
        say(f"NOTE: {prepared.dataset.title}: {prepared.caveat}")


def run_stages(prepared: Prepared, options: argparse.Namespace, out: Path) -> None:
    shape = given(options, arguments.SHAPE | {"seed": int})
    if not jobs.run_all(stage_goals(prepared.stages, given(options, arguments.TRAINING), shape, out)[options.stage]):
        say(f"{options.stage} is up to date")
    if options.stage == "report":
        print(prepared.dataset.title + f" ({prepared.caveat})" * bool(prepared.caveat))
        print((out / "stages" / "report.md").read_text().split("\n\n")[0])


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines() if Path("/proc/cpuinfo").exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())


def describe_run(prepared: Prepared, names: list[str], quick: bool) -> Json:
    ingested = read_json(manifest_path(prepared.stages.tables.output))
    queries = read_counted(prepared.queries.output)
    return {
        "dataset": prepared.dataset.title, "caveat": prepared.caveat,
        "source": prepared.dataset.fields.get("source", ""), "synthetic": prepared.is_synthetic, "quick": quick,
        "version": ingested["version"], "processor": processor(), "threads": ingested["threads"],
        "tables": {table["name"]: table["rows"]
                   for table in ingested["tables"]}, "queries": len(queries), "empty_queries": sum(not line.count
                                                                                                   for line in queries),
        "subqueries": len(read_counted(prepared.stages.workload.output)), "experiments": names}


def run_experiments(prepared: Prepared, options: argparse.Namespace, out: Path) -> None:
    from plots.render import render  # matplotlib is slow to load, and --help and --stage do without it

    paths = [
        path for path in experiments.find(options.only)
        if not (options.no_postgres and experiments.needs_postgres(path))]
    if not paths:
        raise Failure("--no-postgres leaves no experiment to run")
    jobs.run_all([prepared.stages.workload, prepared.queries])
    others = peers.load(prepared, options.compare)
    shape = given(options, arguments.SHAPE)
    planned = [experiments.plan(path, prepared, others, options.quick, shape) for path in paths]
    goals = [goal for experiment in planned for goal in experiment.goals()]
    if options.slurm:
        cells = [job for job in jobs.stale(goals) if job.stage != "report"]
        again = [argument for argument in sys.argv[1:] if argument != "--slurm"]
        slurm.run(cells, again, prepared.stages.work, shlex.split(options.sbatch))
    jobs.run_all(goals)
    results = [experiments.collect(experiment, prepared) for experiment in planned]
    if not options.no_postgres:
        from .contenders import add_executions  # only this needs PostgreSQL's client

        add_executions(prepared, planned, results, options.quick)
    for experiment, result in zip(planned, results):
        write_json(out / f"{experiment.name}.json", result)
    write_json(out / "run.json", describe_run(prepared, [experiment.name for experiment in planned], options.quick))
    print(render(out))


def main() -> None:
    options = arguments.parse()
    chosen = dataset.load(options.dataset)
    if options.download:
        download.fetch_missing(chosen)
    out = options.results.resolve() / chosen.name
    prepared = prepare(chosen, out / "work", stand_in_scale(chosen, options))
    prepared.stages.work.mkdir(parents=True, exist_ok=True)
    with (prepared.stages.work / (".slurm-lock" if options.slurm else ".lock")).open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise Failure(f"another run is using {out}") from error
        announce(prepared)
        (run_stages if options.stage else run_experiments)(prepared, options, out)
        announce(prepared)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        main()
    except (Failure, OSError) as failure:
        say(str(failure))
        sys.exit(1)
    except KeyboardInterrupt:
        say("interrupted; the same command resumes")
        sys.exit(130)
