"""make bench: measures the data sets in experiments/settings/benchmarks.json."""
import sys
import tempfile
import time
from pathlib import Path

from pipeline import cluster, dataset, jobs
from pipeline.common import EXPERIMENTS, ROOT, Failure, Json, read_json, say
from pipeline.prepare import prepare

from . import join_aware, paper, scale
from .measure import Figure, Sheet, medians, run

EMPTY = "DROP SCHEMA public CASCADE; CREATE SCHEMA public;\n"


def copy_seconds(server: cluster.Cluster, chosen: dataset.Dataset) -> float:
    """COPY into new tables without constraints or indexes, as kind to PostgreSQL as can be."""
    script = EMPTY
    copies = ""
    for table, columns in chosen.fields["tables"].items():
        if table not in chosen.absent_tables():
            script += f"CREATE TABLE {table} ({', '.join(f'{c} {kind.split()[0]}' for c, kind in columns.items())});"
            copies += f"COPY {table} FROM '{server.share(chosen.data / f'{table}.csv')}' CSV HEADER;"
    server.psql(script)
    started = time.perf_counter()
    server.psql(copies)
    return time.perf_counter() - started


def measure_dataset(sheet: Sheet, name: str, limits: Json, work: Path) -> None:
    chosen = dataset.load(name)
    prepared = prepare(chosen, work)
    stages = prepared.stages
    jobs.run_all([stages.workload, prepared.queries, stages.export()])
    paper.measure(sheet, name, stages.tables.output, stages.workload.output, limits)
    with cluster.running() as server:
        ours, theirs = medians(lambda: run("ingest",
                                           *stages.tables.command()[1:]), lambda: copy_seconds(server, chosen),
                               repeats=5)
        sheet.add(Figure("ingest", ours, "s", theirs, baseline=theirs, peer="PostgreSQL's COPY"), name)
        server.psql(EMPTY)
        server.psql(stages.export().output)
        join_aware.measure(sheet, prepared, server, theirs, limits["target"])


def main() -> None:
    sheet = Sheet()
    if sys.argv[1:] == ["scale"]:
        scale.measure(sheet)
        return sheet.save(ROOT / "results" / "bench-scale.json")
    for name, limits in read_json(EXPERIMENTS / "settings" / "benchmarks.json").items():
        with tempfile.TemporaryDirectory() as work:
            measure_dataset(sheet, name, limits, Path(work))
    sheet.save(ROOT / "results" / "bench.json")


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        say(str(failure))
        sys.exit(1)
