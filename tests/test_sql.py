"""What SQL is understood, assumed and refused. test_differential.py checks conditions against PostgreSQL."""
import json
import shutil

import pytest

from harness import QUERIES, numbers, run


def test_spellings_of_one_join_agree(shop):
    same = [
        "SELECT count(*) FROM customers c, orders o WHERE c.id = o.customer AND c.balance > 2",
        'select c.*, 1 + 1 from public."customers" C join ORDERS on customer = C."ID" where 2.0 < Balance order by 1',
        "SELECT min(city) FROM orders CROSS JOIN customers"
        " WHERE id = customer AND customer = id AND NOT balance <= 2.5",
        "SELECT FROM orders o JOIN (customers a JOIN customers b USING (id)) ON id = o.customer"
        " WHERE b.balance > '2'::int"]
    assert len(set(shop.count(*same))) == len(set(numbers("--model", shop.model, "--sql", ";".join(same)))) == 1


@pytest.mark.parametrize("sql, at, words", [
    ("SELECT * FROM orders LEFT JOIN products ON id = product", "LEFT", "an outer join is not supported"),
    ("SELECT * FROM orders WHERE product IN (SELECT id FROM products)", "IN (", "a subquery is not supported"),
    ("SELECT * FROM orders WHERE NOT EXISTS (SELECT 1)", "EXISTS", "a subquery is not supported"),
    ("SELECT * FROM orders o, (SELECT 1) x", "(SELECT 1", "a subquery is not supported"),
    ("SELECT product FROM orders GROUP BY product", "GROUP", "GROUP BY is not supported"),
    ("SELECT DISTINCT product FROM orders", "DISTINCT", "DISTINCT is not supported"),
    ("SELECT * FROM orders LIMIT 3", "LIMIT", "LIMIT is not supported"),
    ("SELECT * FROM customers WHERE lower(city) = 'é' AND true", "lower", "the function lower() is not supported"),
    ("SELECT * FROM orders WHERE quantity + 1 = 2", "+", "expression is not supported"),
    ("SELECT * FROM orders WHERE placed::date = '2020-01-01'", "::", "a cast that changes the value"),
    ("SELECT * FROM orders, products WHERE quantity < price", "quantity <", "two columns other than ="),
    ("SELECT * FROM orders, products WHERE quantity = 1 OR price = 1", "OR p", "several tables"),
    ("SELECT * FROM customers, products WHERE id = 1", "id =", "ambiguous"),
    ("SELECT * FROM customers WHERE city = 'é' AND colour = 1", "colour", 'unknown column "colour"'),
    ("SELECT * FROM customers WHERE city = 3", "3", "cannot be compared"),
    ("SELECT * FROM customers WHERE joined = '01/02/2020'", "'01", "ambiguous"),
    ("SELECT * FROM customers WHERE city = 'é' AND AND", "AND", "syntax error"),
    ("DELETE FROM orders", "DELETE", "other than SELECT")])
def test_refusals_name_what_and_where(shop, sql, at, words):
    result = run("estimate", "--model", shop.model, "--sql", sql, status=1)
    assert f"--sql:1:{sql.rindex(at) + 1}: " in result.stderr and words in result.stderr and not result.stdout


def test_constants(shop):
    everything, others = shop.count("SELECT * FROM orders", "SELECT * FROM orders WHERE quantity IS DISTINCT FROM 1")
    assert shop.count("SELECT * FROM orders WHERE 1.0::int = 1",
                      "SELECT * FROM orders WHERE 1 IS DISTINCT FROM quantity") == [everything, others]
    cut = run("estimate", "--model", shop.model, "--sql", "SELECT FROM customers WHERE city = 'abc'::char(2)", status=1)
    assert "a cast that changes the value" in cut.stderr


def test_where_statements_end(shop, tmp_path):
    (tmp_path / "w.sql").write_text("SELECT * FROM orders;||5 -- note\nSELECT * FROM orders WHERE quantity IN (1,\n"
                                    "SELECT * FROM orders UNION DISTINCT\nSELECT * FROM orders\nSELECT * FROM products")
    result = run("estimate", "--model", shop.model, "--workload", tmp_path / "w.sql", status=1)
    entries = json.loads(result.stdout)["estimates"]
    assert ["error" in entry for entry in entries] == [False, True, True, False] and entries[0]["true_count"] == 5


def test_a_refusal_keeps_its_place_in_a_workload(shop, tmp_path):
    path = tmp_path / "w.sql"
    path.write_text(
        f"{QUERIES[0]};\nSELECT * FROM customers WHERE city = 'open;\nSELECT 1 FROM nowhere;\n{QUERIES[1]};\n")
    first, last = numbers("--model", shop.model, "--sql", ";".join(QUERIES[:2]))
    result = run("estimate", "--model", shop.model, "--workload", path, status=1)
    assert [entry["estimate"] for entry in json.loads(result.stdout)["estimates"]] == [first, None, None, last]
    assert "w.sql:2:38:" in result.stderr and "w.sql:3:15:" in result.stderr
    assert run("estimate", "--model", shop.model, "--workload", path, "--format", "lines",
               status=1).stdout.split()[1:3] == ["nan"] * 2
    counted = run("count", "--tables", shop.tables, "--workload", path, status=1).stdout.splitlines()
    assert [line.endswith(";") for line in counted] == [False, True, True, False]


@pytest.mark.parametrize("tail, words", [
    ("orders o, products p WHERE o.quantity = p.id", "not one declared key"),
    ("orders a, orders b, orders c, orders d WHERE a.customer = b.customer AND b.product = c.product"
     " AND c.customer = d.customer AND d.product = a.product", "cycle"),
    ("orders WHERE quantity = product", "two equal columns of one row")])
def test_assumptions_are_named(shop, tail, words):
    common = ("estimate", "--model", shop.model, "--sql", f"SELECT * FROM {tail}")
    assert words in run(*common).stderr and words in run(*common, "--format", "json").stdout
    bound = run(*common, "--method", "upper-bound")
    assert float(bound.stdout) >= shop.count(f"SELECT * FROM {tail}")[0] and not bound.stderr


@pytest.mark.parametrize("sql, words", [
    (", ".join(f"orders o{i}" for i in range(65)), "64 tables"),
    ("orders WHERE " + "(" * 2000 + "quantity = 1" + ")" * 2000, "nested deeper"),
    ("orders WHERE quantity = " + "1 + " * 50000 + "1", "nested deeper"),
    ("orders WHERE " + "NOT " * 50000 + "true", "nested deeper"),
    ("orders WHERE quantity IN (" + "1," * 100001 + "1)", "100000 values"),
    ("customers WHERE city = '" + "x" * 5000000 + "'", "4 MiB"),
    ("orders WHERE " + " AND ".join(f"(customer <> {i} OR product <> {j} OR placed < '2020-{i % 12 + 1}-{j % 28 + 1}')"
                                    for i in range(1, 40) for j in range(1, 30)), "disjoint cases"),
    ("orders a " + " ".join(f"JOIN orders o{i} USING (customer)" for i in range(30)), "connected subqueries")],
                         ids=lambda value: value[:24])
def test_limits(shop, tmp_path, sql, words):
    (tmp_path / "w.sql").write_text("SELECT * FROM " + sql)
    assert words in run("estimate", "--model", shop.model, "--workload", tmp_path / "w.sql", "--subqueries",
                        status=1).stderr


def test_large_queries_within_the_limits(shop, tmp_path):
    queries = [
        f"SELECT * FROM orders WHERE customer NOT IN ({', '.join(map(str, range(0, 10000, 2)))})",
        "SELECT * FROM orders o " + " ".join(f"JOIN products p{i} ON p{i}.id = o.product" for i in range(63))]
    (tmp_path / "w.sql").write_text(";".join(queries))
    assert numbers("--model", shop.model, "--workload",
                   tmp_path / "w.sql") == pytest.approx(shop.count(*queries), rel=0.01)
    assert "beyond the limit" in run("train", "--tables", shop.tables, "--width", 60000000, "--out", tmp_path / "m",
                                     status=2).stderr


def test_the_job_queries_are_accepted(real_data, tmp_path):
    source = real_data / "job-light"
    job = sorted(source.glob("workloads/*/*.sql"))
    if not job:
        pytest.skip("the JOB queries are absent")
    for table in (line.split()[2] for line in (source / "schema.sql").read_text().splitlines()
                  if line.startswith("CREATE")):
        (tmp_path / f"{table}.csv").touch()
    shutil.copytree(source / "csv-heads", tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    tmp_path.chmod(0o700)
    (tmp_path / "w.sql").write_text("".join(path.read_text()
                                            for path in [*job, source / "workloads" / "job-light-ranges.sql"]))
    run("ingest", "--schema", source / "schema.sql", "--data", tmp_path, "--joins-from", tmp_path / "w.sql", "--out",
        tmp_path / "t")
    rows = {table["name"]: table["rows"] for table in json.loads((tmp_path / "t.json").read_text())["tables"]}
    assert (rows["title"], rows["cast_info"]) == (10000, 9999)
    run("train", "--tables", tmp_path / "t", "--out", tmp_path / "m")
    assert len(numbers("--model", tmp_path / "m", "--workload", tmp_path / "w.sql")) == len(job) + 1000 == 1113
    run("count", "--tables", tmp_path / "t", "--workload", tmp_path / "w.sql")
