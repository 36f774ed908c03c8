"""Counts and accuracy on the real data in SSPN_DATA."""
from statistics import median, quantiles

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


@pytest.mark.parametrize("name, workload, limits", [("stats-ceb", "ceb5_subqueries", (1.02, 1.15, 1.4)),
                                                    ("travel", "ceb_subqueries", (1.03, 1.5, 2.5)),
                                                    ("stats-ceb", "hard", (1.1, 3, 10)),
                                                    ("travel", "hard", (1.1, 4, 25)), ("lahman", "rich", (1.2, 5, 20))])
def test_join_aware_model(prepared, tmp_path, name, workload, limits):
    tables, path, truth = prepared(name, workload)
    run("train", "--tables", tables, "--out", tmp_path / "m")
    common = ("--model", tmp_path / "m", "--workload", path)
    percentiles = quantiles(map(q_error, numbers(*common), truth), n=100, method="inclusive")
    assert all(percentiles[p - 1] <= limit for p, limit in zip((50, 95, 99), limits))
    assert all(bound >= count for bound, count in zip(numbers(*common, "--method", "upper-bound"), truth, strict=True))


def test_paper_model(prepared, tmp_path):
    tables, path, truth = prepared("stats-ceb", "ceb5_subqueries")
    run("train", "--tables", tables, "--preset", "paper", "--out", tmp_path / "m")
    assert median(map(q_error, numbers("--model", tmp_path / "m", "--workload", path), truth)) <= 1.15
    bounds = numbers("--tables", tables, "--workload", path, "--method", "bound-sketch")
    assert all(bound >= count for bound, count in zip(bounds, truth, strict=True))
