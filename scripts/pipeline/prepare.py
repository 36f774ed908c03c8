"""From a data set to its first jobs: the tables, and a workload with true counts."""
import re
from dataclasses import dataclass
from pathlib import Path

from .common import Failure, write_json, write_text
from .dataset import Dataset
from .jobs import Job
from .stages import Stages


@dataclass(frozen=True)
class Prepared:
    stages: Stages
    caveat: str  # what every result must say about the data; empty if it is real and whole


def usable_lines(path: Path, absent: list[str]) -> tuple[list[str], list[int]]:
    """A workload's lines, and the numbers of those that name no absent table."""
    lines = [line for line in path.read_text().splitlines() if line.strip()]
    names = re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, absent))})(?![\w.])", re.IGNORECASE)
    return lines, [number for number, line in enumerate(lines) if not (absent and names.search(line))]


def ingest(dataset: Dataset, work: Path) -> Job:
    arguments: list[Job | Path | str] = ["--data", dataset.data]
    schema = write_text(work / "schema.sql", dataset.ddl()) if "tables" in dataset.fields else dataset.file("schema")
    if schema:
        arguments += ["--schema", schema]
    if "ingest" in dataset.fields:
        arguments += ["--config", write_json(work / "ingest-config.json", dataset.fields["ingest"])]
    return Job("ingest", tuple(arguments), work / "tables")


def prepare(dataset: Dataset, work: Path) -> Prepared:
    source = dataset.file("subqueries")
    if not dataset.has_data() or not source:
        raise Failure(f"{dataset.title} is not in {dataset.directory}; set SSPN_DATA to the folder that holds "
                      f"{dataset.name}/. {dataset.fields.get('source', '')}")
    absent = dataset.absent_tables()
    lines, usable = usable_lines(source, absent)
    tables = ingest(dataset, work)
    chosen = write_text(work / "subqueries.sql", "".join(lines[number] + "\n" for number in usable))
    workload = Job("count", ("--tables", tables, "--workload", chosen), work / "subqueries.counted.sql")
    caveat = f"partial: without {', '.join(absent)}; {len(usable)} of {len(lines)} subqueries" if absent else ""
    return Prepared(Stages(work, tables, workload), caveat)
