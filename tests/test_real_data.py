"""Counts and accuracy on the real data in SSPN_DATA."""
from statistics import median

import pytest

from harness import labels, numbers, q_error, run

WORKLOADS = [("stats-ceb", "ceb5_subqueries"), ("stats-ceb", "hard"), ("travel", "ceb_subqueries"), ("travel", "hard"),
             ("lahman", "rich")]


@pytest.fixture(scope="module")
def prepared(real_data, tmp_path_factory):
    """Gives a data set's tables and a workload's path and true counts."""
    directory = tmp_path_factory.mktemp("real")

    def prepare(name, workload):
        source, tables = real_data / name, directory / name
        path = source / "workloads" / f"{workload}.sql"
        if not path.exists():
            pytest.skip(f"{path} is absent")
        if not tables.exists():
            run("ingest", "--schema", source / "schema.sql", "--data", source / "csv", "--out", tables)
        return tables, path, labels(path.read_text())
    return prepare


@pytest.mark.parametrize("name, workload", WORKLOADS)
def test_true_counts(prepared, name, workload):
    tables, path, truth = prepared(name, workload)
    assert labels(run("count", "--tables", tables, "--workload", path).stdout) == truth


def test_paper_model(prepared, tmp_path):
    tables, path, truth = prepared("stats-ceb", "ceb5_subqueries")
    run("train", "--tables", tables, "--preset", "paper", "--out", tmp_path / "m")
    assert median(map(q_error, numbers("--model", tmp_path / "m", "--workload", path), truth)) <= 1.15
    bounds = numbers("--tables", tables, "--workload", path, "--method", "bound-sketch")
    assert all(bound >= count for bound, count in zip(bounds, truth, strict=True))
