"""The command line of run_all.sh."""
import argparse
from pathlib import Path

from . import dataset
from .common import ROOT

STAGES = ("ingest", "count", "train", "sketch-exact", "sketch-approx", "estimate", "report")
SHAPE: dict[str, type] = {"width": int, "depth": int}
TRAINING: dict[str, type] = {
    "seed": int, "cluster_threshold": float, "independence_threshold": float, "budget": float, "clustering": str,
    "selectivity": str}


def _labelled_file(text: str) -> tuple[str, Path]:
    label, _, name = text.rpartition("=")
    if not Path(name).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {name}")
    return label or Path(name).stem, Path(name).resolve()


def _scale(text: str) -> float:
    if not 1e-4 <= float(text) <= 20:
        raise argparse.ArgumentTypeError("must be from 0.0001 to 20")
    return float(text)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run_all.sh", allow_abbrev=False,
                                     description="Runs every experiment on a data set, into results/DATASET/.")
    add = parser.add_argument
    add("dataset", help=f"{', '.join(dataset.known_names())}, or the path of a JSON file")
    add("--quick", action="store_true", help="smaller grids, one seed, narrow sketches and a tiny stand-in")
    add("--only", action="append", default=[], metavar="EXPERIMENT", help="a name in experiments/, or a JSON file")
    add("--compare", action="append", default=[], type=_labelled_file, metavar="LABEL=FILE",
        help="add your own estimates, one per subquery and line")
    add("--download", action="store_true", help="fetch the real data that is missing")
    data = parser.add_mutually_exclusive_group()
    data.add_argument("--require-real", action="store_true", help="refuse to use a synthetic stand-in")
    data.add_argument("--scale", type=_scale, help="use a stand-in of this size; 1 is IMDb's 62 million rows")
    add("--no-postgres", action="store_true", help="leave out the runs in PostgreSQL")
    add("--slurm", action="store_true", help="run the cells as Slurm job arrays")
    add("--sbatch", default="", metavar="OPTIONS", help="for sbatch, as in --sbatch='--partition=short -c 4'")
    add("--results", type=Path, default=ROOT / "results", metavar="DIR", help="instead of results/")
    add("--no-install", action="store_true", help="do not install missing Debian packages")
    add("--stage", choices=STAGES, help="no experiments: only each method at one setting, up to this stage")
    for name, kind in (SHAPE | TRAINING).items():
        add("--" + name.replace("_", "-"), type=kind, help="as for sspn-train" + ", with --stage" * (name in TRAINING))
    options = parser.parse_args()
    if not options.stage and any(getattr(options, name) is not None for name in TRAINING):
        parser.error("training settings need --stage; the experiments' own are in experiments/*.json")
    return options
