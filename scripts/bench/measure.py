"""Timing stage binaries, and printing figures against their targets."""
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from pipeline.common import Failure, binary, write_json

REPEATS = 11


def run(stage: str, *arguments: object) -> float:
    """Returns the wall time of the whole process, in seconds."""
    started = time.perf_counter()
    if subprocess.run([binary(stage), *map(str, arguments)], stdout=subprocess.DEVNULL, check=False).returncode:
        raise Failure(f"sspn-{stage} failed")
    return time.perf_counter() - started


def medians(*measurements: Callable[[], float], repeats: int = REPEATS) -> list[float]:
    """Takes the measurements in turns, after one turn to warm up, so that drift affects all alike."""
    turns = [[measure() for measure in measurements] for _ in range(repeats + 1)]
    return [statistics.median(column) for column in zip(*turns[1:])]


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    baseline: float | None = None
    peer: str = ""

    def describe(self) -> str:
        line = f"{self.name:<58}{self.value:>9.3g} {self.unit:<3}"
        if self.at_most is not None:
            line += f" {'ok  ' if self.value <= self.at_most else 'MISS'} at most {self.at_most:<8.4g}"
        if self.at_least is not None:
            line += f" {'ok  ' if self.value >= self.at_least else 'MISS'} at least {self.at_least:<7.4g}"
        if self.baseline is not None:
            line += f" {self.peer}: {self.baseline:.4g} {self.unit}, {self.baseline / self.value:.1f} times ours"
        return line.rstrip()


@dataclass
class Sheet:
    figures: list[Figure] = field(default_factory=list)

    def add(self, figure: Figure, subject: str = "") -> None:
        figure = replace(figure, name=f"{subject}: {figure.name}") if subject else figure
        self.figures.append(figure)
        print(figure.describe(), flush=True)

    def save(self, path: Path) -> None:
        write_json(path, {"figures": [asdict(figure) for figure in self.figures]})
