"""The command line of run_all.sh."""
import argparse
import sys
from pathlib import Path

from . import dataset, jobs
from .common import ROOT, Failure, say, write_json
from .prepare import prepare
from .stages import SixStages

STAGES = ("ingest", "count", "train", "sketch-exact", "sketch-approx", "estimate", "report")
SHAPE: dict[str, type] = {"width": int, "depth": int, "seed": int}
TRAINING: dict[str, type] = {"cluster_threshold": float, "independence_threshold": float,
                             "clustering": str, "selectivity": str}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run_all.sh", description="Runs a data set through sspn.")
    parser.add_argument("dataset", help=f"{', '.join(dataset.known_names())}, or the path of a JSON file")
    parser.add_argument("--stage", choices=STAGES, default="report", help="stop after this stage")
    parser.add_argument("--results", type=Path, default=ROOT / "results", help="where results/DATASET goes")
    parser.add_argument("--no-install", action="store_true", help="do not install missing Debian packages")
    for name, kind in (SHAPE | TRAINING).items():
        parser.add_argument("--" + name.replace("_", "-"), type=kind, help="as for sspn-train")
    return parser.parse_args()


def main() -> None:
    options = parse_arguments()
    chosen = dataset.load(options.dataset)
    out = options.results.resolve() / chosen.name
    prepared = prepare(chosen, out / "work")
    if prepared.caveat:
        say(f"{chosen.title} is {prepared.caveat}")
    training, shape = ({name: getattr(options, name) for name in names} for names in (TRAINING, SHAPE))
    if not jobs.run_all(SixStages.plan(prepared.stages, training, shape, out).goals[options.stage]):
        say(f"{options.stage} is up to date")
    write_json(out / "dataset.json", {"dataset": chosen.title, "caveat": prepared.caveat})
    if options.stage == "report":
        print(f"{chosen.title} ({prepared.caveat})" if prepared.caveat else chosen.title)
        print((out / "stages" / "report.md").read_text().split("\n\n")[0])


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as failure:
        say(str(failure))
        sys.exit(1)
    except KeyboardInterrupt:
        say("interrupted; the same command resumes")
        sys.exit(130)
