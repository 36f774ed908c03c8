"""Commands that run again only when their arguments or input files have changed."""
import hashlib
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .common import Failure, binary, say, write_text


@dataclass(frozen=True)
class Job:
    """One run of a stage. An argument that is a Path is an input, and one that is a Job stands for its output."""

    stage: str
    arguments: tuple["Job | Path | str", ...]
    output: Path

    @property
    def needs(self) -> list["Job"]:
        return [argument for argument in self.arguments if isinstance(argument, Job)]

    @property
    def stamp(self) -> Path:
        return self.output.with_name(f".{self.output.name}.stamp")

    def resolved(self) -> list[Path | str]:
        return [binary(self.stage), *(a.output if isinstance(a, Job) else a for a in self.arguments)]

    def command(self) -> list[str]:
        return [*map(str, self.resolved()), "--out", str(self.output)]

    def fingerprint(self) -> str:
        inputs = [file for path in self.resolved() if isinstance(path, Path) for file in _files(path)]
        state = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in inputs]
        return hashlib.sha256(repr((self.command(), state)).encode()).hexdigest()

    def is_fresh(self) -> bool:
        return self.output.exists() and self.stamp.exists() and self.stamp.read_text() == self.fingerprint()

    def run(self) -> None:
        self.output.parent.mkdir(parents=True, exist_ok=True)
        self.stamp.unlink(missing_ok=True)
        fingerprint = self.fingerprint()
        status = subprocess.run(self.command(), stdout=subprocess.DEVNULL, check=False).returncode
        if status:
            raise Failure(f"sspn-{self.stage} failed with status {status} while making {self.output}")
        write_text(self.stamp, fingerprint)


def _files(path: Path) -> list[Path]:
    return [file for file in (sorted(path.iterdir()) if path.is_dir() else [path]) if file.is_file()]


def stale(goals: Iterable[Job]) -> list[Job]:
    """The jobs that must run to reach the goals, each after those it needs."""
    must_run: dict[Path, bool] = {}
    order: list[Job] = []

    def visit(job: Job) -> bool:
        if job.output not in must_run:
            must_run[job.output] = any([visit(need) for need in job.needs]) or not job.is_fresh()
            if must_run[job.output]:
                order.append(job)
        return must_run[job.output]

    for goal in goals:
        visit(goal)
    return order


def run_all(goals: Sequence[Job]) -> int:
    """Runs what is stale, one job at a time so that timings are undisturbed. Returns how many ran."""
    jobs = stale(goals)
    started = time.monotonic()
    for number, job in enumerate(jobs, 1):
        say(f"[{number}/{len(jobs)}, {time.monotonic() - started:.0f} s] {job.stage}: {job.output.name}")
        job.run()
    return len(jobs)
