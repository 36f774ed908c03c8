"""From a data set to its tables and its workloads with true counts, real or synthetic."""
import re
from dataclasses import dataclass
from pathlib import Path

from . import jobs
from .common import Failure, say, write_json, write_text
from .dataset import Dataset
from .jobs import Job
from .stages import Stages

STAND_IN = "synthetic stand-in"


@dataclass(frozen=True)
class Prepared:
    dataset: Dataset
    stages: Stages
    data: Path  # the CSV files
    queries: Job  # the whole queries, counted
    caveat: str  # what every result must say about the data; empty if it is real and whole
    lines: list[str]  # of the data set's own file of subqueries, if that is used
    usable: list[int]  # which of those lines
    query_numbers: list[int]  # if those lines are used: what they call each of the whole queries

    @property
    def parts(self) -> Job:
        """Every connected subquery of the whole queries, counted."""
        return Job("count", ("--tables", self.stages.tables, "--workload", self.queries, "--subqueries"),
                   self.stages.work / "parts.counted.sql")

    @property
    def is_synthetic(self) -> bool:
        return self.caveat.startswith(STAND_IN)


@dataclass(frozen=True)
class Line:
    """A line of a counted workload."""

    sql: str
    parent: int
    count: int


def read_counted(path: Path) -> list[Line]:
    parts = (line.rsplit("||", 2) for line in path.read_text().split("\n") if line)
    return [Line(sql, int(parent), int(count)) for sql, parent, count in parts]


def _ingest(dataset: Dataset, data: Job | Path, schema: Path | None, work: Path) -> Job:
    arguments: list[Job | Path | str] = ["--data", data]
    if schema:
        arguments += ["--schema", schema]
    if "ingest" in dataset.fields:
        arguments += ["--config", write_json(work / "ingest-config.json", dataset.fields["ingest"])]
    named = [] if schema else ["queries", "subqueries"]
    if joins := next(filter(None, map(dataset.file, ["joins_from", *named])), None):
        arguments += ["--joins-from", joins]
    return Job("ingest", tuple(arguments), work / "tables")


def _usable(source: Path, absent: list[str], copy: Path) -> tuple[Path, list[str], list[int]]:
    """A workload without the lines that name absent tables; all its lines; and the numbers of those kept."""
    lines = [line for line in source.read_text(errors="replace").splitlines() if line.strip()]
    if not absent:
        return source, lines, list(range(len(lines)))
    names = re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, absent))})(?![\w.])", re.IGNORECASE)
    usable = [number for number, line in enumerate(lines) if not names.search(line)]
    return write_text(copy, "".join(lines[number] + "\n" for number in usable)), lines, usable


def _missing_data(dataset: Dataset) -> Failure:
    ways = f"set SSPN_DATA to the folder that holds {dataset.name}/"
    if "download" in dataset.fields:
        ways += f", or fetch it with ./run_all.sh {dataset.name} --download"
    return Failure(f"the tables of {dataset.title} are not in {dataset.data}; {ways}")


def prepare(dataset: Dataset, work: Path, scale: float | None = None) -> Prepared:
    """With a `scale`, the tables are a stand-in of that size."""
    if scale is None and not dataset.has_data():
        raise _missing_data(dataset)
    absent = [] if scale else dataset.absent_tables()
    notes = [f"{STAND_IN} at scale {scale:g}"] if scale else [f"partial: without {', '.join(absent)}"] * bool(absent)
    stand_in = Job("generate", ("--imdb", "--scale", str(scale)), work / "stand-in")
    data: Job | Path = stand_in if scale else dataset.data
    described = "tables" in dataset.fields
    schema = write_text(work / "schema.sql", dataset.ddl(absent)) if described else dataset.file("schema")
    tables = _ingest(dataset, data, schema, work)

    queries: Job | Path = Job("generate", ("--tables", tables), work / "generated.sql")
    numbers: list[int] = []
    if own_queries := dataset.file("queries"):
        queries, _, numbers = _usable(own_queries, absent, work / "queries.sql")
    elif not dataset.file("subqueries"):
        notes.append("generated queries")
    counted = Job("count", ("--tables", tables, "--workload", queries), work / "queries.counted.sql")

    lines: list[str] = []
    usable: list[int] = []
    source: tuple[Job | Path | str, ...] = (counted, "--subqueries")
    if own_subqueries := dataset.file("subqueries"):
        path, lines, usable = _usable(own_subqueries, absent, work / "subqueries.sql")
        source = (path, )
        notes += [f"{len(usable)} of {len(lines)} subqueries"] * bool(absent)
    workload = Job("count", ("--tables", tables, "--workload", *source), work / "subqueries.counted.sql")
    directory = stand_in.output if scale else dataset.data
    return Prepared(dataset, Stages(work, tables, workload), directory, counted, "; ".join(notes), lines, usable,
                    numbers)


def labels_hold(prepared: Prepared) -> bool:
    """Whether the data is the one that the workload's own counts, and so any published estimates, were made on."""
    jobs.run_all([prepared.stages.workload])
    if prepared.is_synthetic or not prepared.lines:
        return False
    published = [re.search(r"\|\|(\d+)\s*$", prepared.lines[number]) for number in prepared.usable]
    counted = read_counted(prepared.stages.workload.output)
    wrong = sum(match is not None and int(match[1]) != line.count for match, line in zip(published, counted))
    if wrong:
        say(f"{wrong} of the workload's counts differ on this data; using ours, and scoring no published estimates")
    return not wrong
