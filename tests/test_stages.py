"""The stages end to end."""
import json

import pytest

from harness import QUERIES, labels, numbers, q_error, run

METHODS = ["fagms-median", "fagms-max", "bound-sketch"]


def test_negative_literals_and_null_keys(shop):
    balance = {row[0]: row[1] for row in shop.rows["customers"][1:]}
    orders = shop.rows["orders"][1:]
    assert shop.counts[1] == sum(balance.get(row[0], -99) >= -2 for row in orders)
    assert shop.counts[1] != sum(balance.get(row[0], -99) >= 0 for row in orders)
    # A NULL in the key that is not joined does not lose the row.
    sql = "SELECT * FROM orders o JOIN products p ON p.id = o.product"
    assert shop.count(sql) == numbers("--model", shop.paper, "--sql", sql) == [len(orders)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["exact", "approx", "min-product"])
def test_a_sketch_file_gives_the_same_numbers(shop, tmp_path, method, kind):
    source = ["--tables", shop.tables, "--width", 8000] if kind == "exact" else ["--model", shop.paper]
    source += ["--min-product"] * (kind == "min-product")
    common = ["--workload", shop.workload, "--method", method]
    run("sketch-exact" if kind == "exact" else "sketch-approx", *source, *common, "--out", tmp_path / "sketches")
    direct = numbers(*source, *common)
    assert numbers("--sketches", tmp_path / "sketches", *common) == direct
    if method == "fagms-median" and kind != "min-product":
        assert max(map(q_error, direct, shop.counts)) < 1.5


def test_files_and_estimates_do_not_depend_on_threads(shop, tmp_path):
    results = []
    for threads in (1, 2, 7):  # seven is more than there are queries, so FFTW's threads take over
        out, more = tmp_path / str(threads), ["--threads", threads]
        out.mkdir()
        run("ingest", "--schema", shop.schema, "--data", shop.csv, "--out", out / "t", *more)
        run("train", "--tables", out / "t", "--preset", "paper", "--out", out / "m", *more)
        run("sketch-approx", "--model", out / "m", "--workload", shop.workload, "--out", out / "s", *more)
        run("train", "--tables", out / "t", "--out", out / "j", *more)
        results.append(
            [(out / name).read_bytes()
             for name in "tmsj"] + [numbers("--model", out / "j", "--workload", shop.workload, *more)]
            + [numbers("--model", out / "m", "--workload", shop.workload, "--method", m, *more) for m in METHODS])
    assert results[0] == results[1] == results[2]


def test_workload_forms_agree(shop, tmp_path):
    forms = [
        "".join(f"{sql};||3||7\n" for sql in QUERIES), "".join(f"7||{sql};\r\n" for sql in QUERIES),
        "".join(f"{sql}\n" for sql in QUERIES),
        "".join(f"-- it's a ; comment\n{sql.replace(' AND ', chr(10) + ' /* ; */ AND ')}; " for sql in QUERIES)]
    expected = numbers("--model", shop.paper, "--workload", shop.workload)
    for text in forms:
        (tmp_path / "w.sql").write_text(text)
        assert numbers("--model", shop.paper, "--workload", tmp_path / "w.sql") == expected
        assert labels(run("count", "--tables", shop.tables, "--workload", tmp_path / "w.sql").stdout) == shop.counts


def test_joins_from_uses_only_the_joins(shop, tmp_path):
    (tmp_path / "schema.sql").write_text(shop.schema.read_text().replace("REFERENCES customers",
                                                                         "").replace("REFERENCES products", ""))
    for name, condition in (("a", " AND c.balance > 3"), ("b", "")):
        sql = f"SELECT * FROM customers c, orders o, products p WHERE c.id = o.customer AND o.product = p.id{condition}"
        (tmp_path / "w.sql").write_text(f"{sql};||0||{ord(name)}")
        run("ingest", "--schema", tmp_path / "schema.sql", "--data", shop.csv, "--joins-from", tmp_path / "w.sql",
            "--out", tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes() == shop.tables.read_bytes()


def test_subqueries_include_implied_joins(shop, tmp_path):
    (tmp_path / "w.sql").write_text(QUERIES[3])
    listed = run("count", "--tables", shop.tables, "--workload", tmp_path / "w.sql", "--subqueries").stdout
    assert len(listed.splitlines()) == 12 and labels(listed)[-1] == shop.counts[3]
    assert shop.count(*(line.split(";||")[0] for line in listed.splitlines())) == labels(listed)


def test_an_overflowing_count_is_refused(shop, tmp_path):
    (tmp_path / "w.sql").write_text("SELECT * FROM orders a " + " ".join(f"JOIN orders o{i} USING (quantity)"
                                                                         for i in range(7)))
    assert "overflows" in run("count", "--tables", shop.tables, "--workload", tmp_path / "w.sql", status=1).stderr


def test_report_percentiles(tmp_path):
    estimates = [{"estimate": e, "true_count": t, "tables": n} for e, t, n in [(20, 10, 2), (-5, 4, 2), (7, 7, 3)]]
    (tmp_path / "e.json").write_text(json.dumps({"label": "mine", "estimates": estimates}))
    assert "mine" in run("report", tmp_path / "e.json", "--out", tmp_path / "new" / "dir").stdout
    summary = json.loads((tmp_path / "new" / "dir" / "report.json").read_text())["runs"][0]
    assert [summary["q_error"][key] for key in ("min", "p50", "p75", "max")] == [1, 2, 3, 4]
    assert [(size["tables"], size["q_error"]["p50"]) for size in summary["by_join_size"]] == [(2, 3), (3, 1)]
    assert (summary["bias"]["below"], summary["bias"]["negative"]) == (1, 1)


def test_manifests_chain_by_checksum(shop):
    tables, model = (json.loads(path.with_name(path.name + ".json").read_text()) for path in (shop.tables, shop.paper))
    assert model["inputs"][0]["checksum"] == tables["output"]["checksum"]
    assert model["output"]["bytes"] == shop.paper.stat().st_size
    assert (model["parameters"]["width"], model["parameters"]["seed"]) == (8000, 1)
