"""Runs jobs on Slurm: one array for each level of dependence, and then the report. The file system must be shared."""
import os
import pickle
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from .common import ROOT, Failure, say, write_bytes
from .jobs import Job

LARGEST_ARRAY = 1000  # Slurm's default limit; a task takes several jobs if there are more
PYTHON = [str(ROOT / "scripts" / "python.sh"), "-m"]


def _levels(jobs: list[Job]) -> list[list[Job]]:
    """`jobs` come after those they need."""
    depth: dict[Path, int] = {}
    for job in jobs:
        depth[job.output] = 1 + max((depth.get(need.output, -1) for need in job.needs), default=-1)
    return [[job for job in jobs if depth[job.output] == level] for level in sorted(set(depth.values()))]


def _submit(command: list[str], after: str, logs: Path, options: list[str]) -> str:
    dependency = [f"--dependency=afterok:{after}", "--kill-on-invalid-dep=yes"] if after else []
    result = subprocess.run(
        ["sbatch", "--parsable", f"--output={logs}/%x-%A_%a.log", *dependency, *options, "--wrap",
         shlex.join(command)], text=True, stdout=subprocess.PIPE, check=False)
    if result.returncode:
        raise Failure(f"a Slurm job failed or was refused; see {logs}")
    return result.stdout.strip().split(";")[0]


def run(jobs: list[Job], report_arguments: list[str], work: Path, options: list[str]) -> None:
    """Submits the jobs, then the pipeline itself with `report_arguments`, and waits for that."""
    if not shutil.which("sbatch"):
        raise Failure("--slurm needs sbatch on the PATH")
    logs = work / "slurm"
    logs.mkdir(parents=True, exist_ok=True)
    after = ""
    for number, level in enumerate(_levels(jobs)):
        listing = write_bytes(logs / f"level-{number}.pickle", pickle.dumps(level))
        array = ["--job-name=sspn-cells", f"--array=0-{min(len(level), LARGEST_ARRAY) - 1}"]
        after = _submit([*PYTHON, "pipeline.slurm", str(listing)], after, logs, array + options)
        say(f"Slurm array {after}: {len(level)} cells")
    say(f"waiting for the report job; the jobs go on if you interrupt, and their logs are in {logs}")
    _submit([*PYTHON, "pipeline", *report_arguments], after, logs, ["--job-name=sspn-report", "--wait", *options])


def _run_task(listing: Path) -> None:
    os.environ.setdefault("OMP_NUM_THREADS", os.environ.get("SLURM_CPUS_PER_TASK", "1"))
    for job in pickle.loads(listing.read_bytes())[int(os.environ["SLURM_ARRAY_TASK_ID"])::LARGEST_ARRAY]:
        job.run()


if __name__ == "__main__":
    _run_task(Path(sys.argv[1]))
