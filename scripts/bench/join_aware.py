"""The join-aware model, against PostgreSQL in the same run."""
import re
import statistics
from pathlib import Path

from pipeline.cluster import Cluster
from pipeline.common import Json, read_json
from pipeline.prepare import Prepared, read_counted

from .measure import Figure, Sheet, medians, run


def estimate(model: Path, workload: Path, *options: str) -> Json:
    """On one thread. Nothing is reused between the queries of a workload."""
    out = model.with_name("estimates.json")
    run("estimate", "--model", model, "--workload", workload, "--threads", 1, "--out", out, *options)
    return read_json(out)


def microseconds(model: Path, workload: Path, *options: str) -> list[float]:
    return [entry["microseconds"] for entry in estimate(model, workload, *options)["estimates"]]


def _planning_microseconds(server: Cluster, queries: list[str]) -> float:
    """The workload runs twice and the second time counts, when PostgreSQL's caches are warm."""
    plans = server.psql("".join(f"EXPLAIN (SUMMARY) {sql}\n" for sql in 2 * queries))
    return 1e3 * statistics.mean(map(float, re.findall(r"^Planning Time: (\S+)", plans, re.MULTILINE)[len(queries):]))


def _per_subquery_of_large_queries(model: Path, queries: Path) -> float:
    large = [entry for entry in estimate(model, queries, "--subqueries")["estimates"] if entry["tables"] >= 5]
    return float(sum(entry["microseconds"] for entry in large) / sum(len(entry["subqueries"]) for entry in large))


def measure(sheet: Sheet, prepared: Prepared, server: Cluster, copy_seconds: float, targets: Json) -> None:
    """The server has the tables."""
    name, tables, workload = prepared.dataset.name, prepared.stages.tables.output, prepared.stages.workload.output
    model = tables.with_name("join-aware.model")
    queries = [line.sql for line in read_counted(workload)]
    training, = medians(lambda: run("train", "--tables", tables, "--out", model))
    mean, planning, tail, bound, loading, parsing, counting = medians(
        lambda: statistics.mean(microseconds(model, workload)), lambda: _planning_microseconds(server, queries),
        lambda: statistics.quantiles(microseconds(model, workload), n=100)[-1],
        lambda: statistics.mean(microseconds(model, workload, "--method", "upper-bound")),
        lambda: 1e3 * float(estimate(model, workload)["seconds"]["load"]),
        lambda: float(estimate(model, workload)["mean_parse_microseconds"]),
        lambda: 1e6 * run("count", "--tables", tables, "--workload", workload, "--threads", 1) / len(queries),
        repeats=5)
    figures = [
        Figure("binned, per subquery", mean, "us", planning / 4, baseline=planning, peer="PostgreSQL's planning"),
        Figure("binned, 99th percentile over the mean", tail / mean, "x", 10),
        Figure("upper-bound, per subquery", bound, "us"),
        Figure("parsing, per subquery", parsing, "us"),
        Figure("sspn-count, process time per subquery", counting, "us"),
        Figure("join-aware training", training, "s", copy_seconds if targets.get("train_within_copy") else None,
               baseline=copy_seconds, peer="PostgreSQL's COPY"),
        Figure("loading the join-aware model", loading, "ms", 5),
        Figure("join-aware model file",
               model.stat().st_size / 1e6, "MB", targets["join_aware_megabytes"])]
    if "all_subqueries_microseconds" in targets:
        each, = medians(lambda: _per_subquery_of_large_queries(model, prepared.queries.output))
        figures.append(
            Figure("all subqueries of 5 or more tables, each", each, "us", targets["all_subqueries_microseconds"]))
    for figure in figures:
        sheet.add(figure, name)
