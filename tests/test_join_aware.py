"""The join-aware model through the binaries."""
import json

import pytest

from harness import QUERIES, labels, numbers, q_error, run


def test_it_is_the_default_and_accurate(shop):
    document = json.loads(run("estimate", "--model", shop.model, "--workload", shop.workload).stdout)
    assert document["method"] == "binned"
    assert all(
        q_error(entry["estimate"], entry["true_count"]) < 1.05 and entry["microseconds"] > 0
        for entry in document["estimates"])


@pytest.mark.parametrize("learner", ["rdc", "join-aware"])
@pytest.mark.parametrize("synopsis", ["hashed", "binned"])
def test_learner_and_synopsis_combine(shop, tmp_path, learner, synopsis):
    run("train", "--tables", shop.tables, "--learner", learner, "--synopsis", synopsis, "--out", tmp_path / "m")
    assert max(map(q_error, numbers("--model", tmp_path / "m", "--workload", shop.workload), shop.counts)) < 1.5


def test_an_empty_table_empties_a_join_beyond_the_range_of_floats(shop):
    joins = " ".join(f"JOIN orders o{i} USING (product)" for i in range(30))
    assert numbers("--model", shop.model, "--sql", f"SELECT * FROM orders z {joins} WHERE z.quantity < -1") == [0]


def test_a_long_or_of_pairs(shop):
    sql = "SELECT * FROM orders WHERE " + " OR ".join(f"(customer = {i} AND quantity = {i % 5})" for i in range(900))
    assert numbers("--model", shop.model, "--sql", sql, "--method", "upper-bound")[0] >= shop.count(sql)[0] > 0


def test_a_filter_on_a_pair_of_keys_counts_once(tmp_path):
    (tmp_path / "s.sql").write_text("".join(f"CREATE TABLE {name} (u int REFERENCES n, v int REFERENCES n);"
                                            for name in "ef"))
    for name in "ef":
        (tmp_path / f"{name}.csv").write_text("".join(f"{i % 300},{i * i % 97}\n" for i in range(3000)))
    run("ingest", "--schema", tmp_path / "s.sql", "--data", tmp_path, "--out", tmp_path / "t")
    run("train", "--tables", tmp_path / "t", "--out", tmp_path / "m")
    sql = "SELECT * FROM e, f WHERE e.u = f.u AND e.v = f.v AND e.u < 100"
    once, twice = numbers("--model", tmp_path / "m", "--sql", f"{sql}; {sql} AND f.u < 100")
    assert once == twice == pytest.approx(1000, rel=0.1)


def test_a_method_needs_its_synopsis(shop):
    assert "--preset paper" in run("estimate", "--model", shop.model, "--sql", QUERIES[0], "--method", "fagms-max",
                                   status=1).stderr
    assert "join-aware" in run("estimate", "--model", shop.paper, "--sql", QUERIES[0], "--method", "binned",
                               status=1).stderr


def test_the_budget_holds(shop, tmp_path):
    sizes = []
    for megabytes in (0.005, 0.02):
        run("train", "--tables", shop.tables, "--budget", megabytes, "--out", tmp_path / "m")
        sizes.append((tmp_path / "m").stat().st_size)
    assert sizes[0] <= 5000 < sizes[1] <= 20000
    assert "raise --budget" in run("train", "--tables", shop.tables, "--budget", 0.001, "--out", tmp_path / "m",
                                   status=1).stderr


def test_filters_on_keys_count_once(shop):
    queries = [
        f"SELECT * FROM customers c JOIN orders o ON o.customer = c.id WHERE {condition}"
        for condition in ("c.id = 42", "c.id = 1", "c.id > 200 AND o.customer > 250", "c.id = 9999")]
    queries += [
        "SELECT * FROM orders WHERE customer IS NULL",
        "SELECT * FROM customers a JOIN customers b USING (id) WHERE a.balance > 5 AND b.balance <= 5"]
    assert numbers("--model", shop.model, "--sql", ";".join(queries)) == pytest.approx(shop.count(*queries), rel=0.02)


def test_all_subqueries_come_in_the_order_of_their_counts(shop):
    counted = labels(run("count", "--tables", shop.tables, "--workload", shop.workload, "--subqueries").stdout)
    assert numbers("--model", shop.model, "--workload", shop.workload,
                   "--subqueries") == pytest.approx(counted, rel=0.05)


def test_explain_shows_the_estimate_and_the_bound(shop):
    text = run("estimate", "--model", shop.model, "--sql", QUERIES[2], "--explain").stdout
    for method, name in (("binned", "estimate"), ("upper-bound", "bound")):
        rows, = numbers("--model", shop.model, "--sql", QUERIES[2], "--method", method)
        assert f"{name} ({method}): {rows:.1f}" in text
    assert "o on o.customer = c.id" in text and "selectivity" in text
