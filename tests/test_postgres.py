"""The extension and --postgres, against a real server."""
import json
import os

import pytest

from harness import QUERIES, SANITISED, numbers, run, write_csv
from pipeline.common import Failure

pytestmark = pytest.mark.skipif(SANITISED, reason="the server is not built with the sanitizers")

# The rich customers are the ones who order, which PostgreSQL cannot know.
SKEWED = "FROM customers c, orders o WHERE c.id = o.customer AND c.balance > 40"
THREE = ("FROM customers c, orders o, products p WHERE c.id = o.customer AND o.product = p.id"
         " AND c.balance > 40 AND p.price < 30")


@pytest.fixture(scope="module")
def loaded(server, shop):
    server.psql("DROP SCHEMA public CASCADE; CREATE SCHEMA public;" + run("export", "--tables", shop.tables).stdout
                + "CREATE TABLE other AS SELECT i AS id, i % 7 AS kind FROM generate_series(1, 300) i; ANALYZE other")
    return server


@pytest.fixture
def session(loaded, shop):
    """With the model set, in a transaction that is rolled back."""
    with loaded.session() as opened:
        opened.set({"sspn.model": str(loaded.share(shop.model)), "max_parallel_workers_per_gather": "0"})
        opened.run("BEGIN")
        yield opened


def plan(session, sql):
    return session.run(f"EXPLAIN (FORMAT JSON) {sql}")[0][0]["Plan"]


def nodes(node):
    yield node
    for child in node.get("Plans", []):
        yield from nodes(child)


def rows(session, tail):
    return plan(session, f"SELECT * {tail}")["Plan Rows"]


def own_rows(session, tail):
    session.set({"sspn.enabled": "off"})
    found = rows(session, tail)
    session.set({"sspn.enabled": "on"})
    return found


def estimated(shop, tail, *options):
    return max(round(numbers("--model", shop.model, "--sql", f"SELECT * {tail}", *options)[0]), 1)


def warnings(session):
    found = [notice for notice in session.connection.notices if notice.startswith("WARNING")]
    session.connection.notices.clear()
    return found


def test_an_empty_list_filters_no_other_table(session):
    tail = "FROM customers c LEFT JOIN orders o ON c.id = o.customer AND o.quantity = ANY('{}')"
    assert rows(session, tail) == rows(session, "FROM customers")


def test_a_comparison_that_depends_on_the_zone_is_left_alone(session):
    tail = "FROM orders WHERE placed < timestamptz '2020-03-01 12:00'"
    assert rows(session, tail) == own_rows(session, tail)


@pytest.mark.parametrize("tail", [sql.removeprefix("SELECT COUNT(*) ") for sql in QUERIES] + [
    SKEWED, THREE, "FROM customers c JOIN orders o ON o.customer = c.id WHERE c.id = 2",
    "FROM customers WHERE 3.5 < balance AND city NOT LIKE 'O%' AND joined <= '2019-06-30' AND id NOT IN (1, 2)",
    "FROM customers WHERE NOT (city = 'Oslo' OR balance BETWEEN 3 AND 20) OR city IS NULL",
    "FROM products WHERE active IS NOT TRUE AND price >= 10",
    "FROM customers a, customers b WHERE a.id = b.id AND a.balance > 0 AND b.balance < 9"])
def test_explain_shows_the_numbers_of_sspn_estimate(session, shop, tail):
    session.set({"DateStyle": "German"})
    assert rows(session, tail) == rows(session, tail) == estimated(shop, tail)
    session.set({"sspn.method": "upper-bound"})
    assert rows(session, tail) == estimated(shop, tail, "--method", "upper-bound")


def test_a_paper_model_works_too(session, loaded, shop):
    session.set({"sspn.model": str(loaded.share(shop.paper))})
    assert rows(session, THREE) == round(numbers("--model", shop.paper, "--sql", f"SELECT * {THREE}")[0])


def test_the_order_of_from_does_not_matter(session):
    permuted = THREE.replace("customers c, orders o, products p", "products p, orders o, customers c")
    sizes = [
        sorted(node["Plan Rows"] for node in nodes(plan(session, f"SELECT 1 {tail}"))) for tail in (THREE, permuted)]
    assert sizes[0] == sizes[1]


def shape(session, tail):
    """The join methods, and the aliases under the lowest join."""
    joins = [node for node in nodes(plan(session, f"SELECT * {tail}")) if "Join Type" in node]
    return {node["Node Type"] for node in joins}, {node["Alias"] for node in nodes(joins[-1]) if "Alias" in node}


def test_injected_rows_flip_join_order_and_method(session):
    session.set({"sspn.rows": 'c = 1; C, "o" = 1; o, p = 1e6'})
    assert shape(session, THREE) == ({"Nested Loop"}, {"c", "o"})
    session.set({"sspn.rows": "c = 300; p = 60; c, o = 1e6; o, p = 4000; c, o, p = 77"})
    assert shape(session, THREE) == ({"Hash Join"}, {"o", "p"}) and rows(session, THREE) == 77
    with pytest.raises(Exception, match="alias, alias = rows"):
        session.set({"sspn.rows": "c = many"})


def test_the_model_flips_join_order(session):
    tail = THREE.replace("p.price < 30", "p.price < 12")
    with_model = shape(session, tail)
    session.set({"sspn.enabled": "off"})
    assert (with_model[1], shape(session, tail)[1]) == ({"o", "p"}, {"c", "o"})


def test_what_is_not_covered_keeps_postgresqls_selectivity(session, shop):
    assert rows(session, "FROM other a, other b WHERE a.kind = b.kind") == own_rows(
        session, "FROM other a, other b WHERE a.kind = b.kind")
    session.set({"sspn.debug": "on"})
    # PostgreSQL gives any inequality on an expression a third.
    assert rows(session, SKEWED + " AND abs(o.quantity) > 1") == pytest.approx(estimated(shop, SKEWED) / 3, rel=0.01)
    assert any("o: covered, with 0 of 1 conditions" in notice for notice in session.connection.notices)
    assert rows(session, SKEWED + " AND c.balance > o.quantity") == pytest.approx(estimated(shop, SKEWED) / 3, rel=0.01)
    beside = "FROM other x, " + SKEWED.removeprefix("FROM") + " AND x.id = c.id"
    assert rows(session, beside) == pytest.approx(estimated(shop, SKEWED), rel=0.06)
    for tail in ("FROM customers c LEFT JOIN orders o ON o.customer = c.id",
                 "FROM customers c FULL JOIN orders o ON o.customer = c.id",
                 "FROM customers c WHERE EXISTS (SELECT FROM orders o WHERE o.customer = c.id)",
                 "FROM customers c WHERE NOT EXISTS (SELECT FROM orders o WHERE o.customer = c.id)"):
        assert rows(session, tail) == own_rows(session, tail)


def test_subqueries_may_repeat_aliases(session, shop):
    inner = f"(SELECT DISTINCT c.id, o.placed {SKEWED})"
    sql = f"SELECT * FROM {inner} c JOIN (SELECT o.customer FROM orders o WHERE o.quantity = 1) o ON o.customer = c.id"
    sizes = [node["Plan Rows"] for node in nodes(plan(session, sql))]
    assert estimated(shop, SKEWED) in sizes and estimated(shop, "FROM orders WHERE quantity = 1") in sizes


def test_prepared_statements(session, shop):
    session.run(f"PREPARE q(int) AS SELECT * {SKEWED.replace('40', '$1')}")
    assert plan(session, "EXECUTE q(40)")["Plan Rows"] == estimated(shop, SKEWED)
    session.set({"plan_cache_mode": "force_generic_plan"})
    everything = estimated(shop, "FROM customers c, orders o WHERE c.id = o.customer")
    assert plan(session, "EXECUTE q(40)")["Plan Rows"] == pytest.approx(everything / 3, rel=0.01)


def test_a_parameterised_scan_has_its_rows_per_probe(session, shop):
    session.set({"enable_hashjoin": "off", "enable_mergejoin": "off", "enable_memoize": "off"})
    outer, inner = plan(session, f"SELECT * {SKEWED}")["Plans"]
    assert inner["Alias"] == "o" and inner["Plan Rows"] == round(estimated(shop, SKEWED) / outer["Plan Rows"])


def test_parallel_plans(session, shop):
    session.set({
        "max_parallel_workers_per_gather": "2", "parallel_setup_cost": "0", "parallel_tuple_cost": "0",
        "min_parallel_table_scan_size": "0"})
    top = plan(session, f"SELECT * {THREE}")
    assert (top["Node Type"], top["Plan Rows"]) == ("Gather", estimated(shop, THREE))
    assert top["Plans"][0]["Plan Rows"] < top["Plan Rows"]
    assert session.run(f"SELECT count(*) {THREE}") == shop.count(f"SELECT * {THREE}")


def test_partitioned_tables(session, shop):
    session.run("ALTER TABLE orders RENAME TO plain; CREATE TABLE orders (LIKE plain) PARTITION BY RANGE (quantity);"
                "CREATE TABLE few PARTITION OF orders FOR VALUES FROM (0) TO (3);"
                "CREATE TABLE many PARTITION OF orders DEFAULT;"
                "CREATE INDEX ON orders (customer); INSERT INTO orders SELECT * FROM plain; ANALYZE orders")
    for tail in (SKEWED, SKEWED + " AND o.quantity = 1", "FROM orders WHERE customer < 9 AND placed > '2020-05-01'"):
        assert rows(session, tail) == estimated(shop, tail)


@pytest.mark.parametrize("geqo_threshold", ["12", "2"])
def test_a_pseudoconstant_clause(session, shop, geqo_threshold):
    session.set({"geqo_threshold": geqo_threshold})
    assert rows(session, THREE + " AND now() > '2000-01-01'") == estimated(shop, THREE)


def test_thirteen_tables(session, shop):
    tail = "FROM orders o, " + \
        ", ".join(f"{'customers' if i % 2 else 'products'} t{i}" for i in range(12)) + " WHERE t1.balance > 40"
    tail += "".join(f" AND t{i}.id = o.{'customer' if i % 2 else 'product'}" for i in range(12))
    assert rows(session, tail) == rows(session, tail) == estimated(shop, tail)
    assert session.run(f"SELECT count(*) {tail}") == shop.count(f"SELECT * {tail}")


def test_a_table_that_has_grown(session, shop):
    session.run("CREATE TEMP TABLE orders AS SELECT o.* FROM orders o, generate_series(1, 3); ANALYZE orders")
    assert rows(session, SKEWED) == pytest.approx(3 * estimated(shop, SKEWED), rel=0.01)
    session.run("CREATE TEMP TABLE customers AS SELECT c.* FROM customers c, generate_series(1, 3); ANALYZE customers")
    assert rows(session, SKEWED) == pytest.approx(3 * estimated(shop, SKEWED), rel=0.01)


def train_on(directory, table, header, model):
    write_csv(directory / f"{table}.csv", [header, *([i] * len(header) for i in range(9))])
    run("ingest", "--data", directory, "--out", directory / "tables")
    run("train", "--tables", directory / "tables", "--out", model)
    (directory / f"{table}.csv").unlink()


def test_a_bad_model_gives_one_warning_and_a_new_one_is_picked_up(session, loaded, shop, tmp_path):
    path = loaded.directory / "changing.model"
    expected = own_rows(session, SKEWED)
    session.set({"sspn.model": str(path)})
    changes = {
        "cannot open": lambda: None, "truncated": lambda: path.write_bytes(shop.model.read_bytes()[:-9]),
        "holds tables": lambda: path.write_bytes(shop.tables.read_bytes()),
        "none of the model's tables": lambda: train_on(tmp_path, "planets", ["mass"], path),
        'column "colour" is missing': lambda: train_on(tmp_path, "orders", ["customer", "colour"], path)}
    for cause, change in changes.items():
        change()
        assert rows(session, SKEWED) == rows(session, SKEWED) == expected
        assert [cause in warning for warning in warnings(session)] == [True]
    run("train", "--tables", shop.tables, "--out", path)
    assert rows(session, SKEWED) == estimated(shop, SKEWED) != expected


def test_only_superusers_set_the_path(loaded):
    with pytest.raises(Failure, match="permission denied to set parameter"), loaded.session() as opened:
        opened.run(
            "BEGIN; CREATE ROLE visitor; SET ROLE visitor; SET sspn.method = binned; SET sspn.model = '/some/model'")


def test_results_are_unchanged_beside_pg_stat_statements(session, shop):
    session.run("CREATE EXTENSION pg_stat_statements; SELECT pg_stat_statements_reset()")
    assert [session.run(sql)[0] for sql in QUERIES] == shop.counts
    assert session.run("SELECT sum(plans) FROM pg_stat_statements WHERE query LIKE 'SELECT COUNT(*)%'") == [
        len(QUERIES)]
    assert rows(session, SKEWED) == estimated(shop, SKEWED)


def test_planning_leaks_nothing_even_when_it_fails_or_nests(session, shop):
    session.run(f"CREATE FUNCTION nested(d int) RETURNS bigint STABLE LANGUAGE plpgsql AS $$ DECLARE n bigint;"
                f" BEGIN EXECUTE 'SELECT count(*) / ' || d || $q$ {SKEWED} LIMIT 1$q$ INTO n; RETURN n; END $$")
    loop = (f"DO $$ BEGIN FOR i IN 1..1000 LOOP BEGIN"
            f" EXECUTE format('EXPLAIN SELECT * {THREE} AND c.id < nested(%s)', i % 2);"
            " EXCEPTION WHEN division_by_zero THEN END; END LOOP; END $$")
    process, = session.run("SELECT pg_backend_pid()")

    def resident_bytes():
        session.run(loop)
        with open(f"/proc/{process}/statm") as status:
            return int(status.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    before = resident_bytes()
    assert resident_bytes() - before < 1e6
    assert rows(session, THREE) == estimated(shop, THREE)


def test_ingest_from_a_database(server, tmp_path):
    server.psql("CREATE DATABASE live")
    connection = server.connection.replace("dbname=postgres", "dbname=live")
    script = r"""
        CREATE SCHEMA app; CREATE DOMAIN code AS numeric(9); CREATE TYPE mood AS ENUM ('up', 'down');
        CREATE TABLE app."Teams" (year code, name text, m mood, doc jsonb, PRIMARY KEY (year, name));
        CREATE TABLE games (name text, year code, at timestamptz, note text,
            FOREIGN KEY (year, name) REFERENCES app."Teams") PARTITION BY LIST (year);
        CREATE TABLE early PARTITION OF games FOR VALUES IN (1); CREATE TABLE late PARTITION OF games DEFAULT;
        INSERT INTO app."Teams" VALUES (1, '', 'up', '{}'), (2, E'a "b",\n\\', 'down', NULL);
        INSERT INTO games VALUES ('', 1, '2020-01-01 01:00+02', 'NULL'), (E'a "b",\n\\', 2, 'infinity', ' x '),
            (NULL, NULL, NULL, NULL);"""
    server.psql(f"\\connect '{connection}'\n{script}")
    run("ingest", "--postgres", connection + " password=secret", "--out", tmp_path / "t")
    manifest = (tmp_path / "t.json").read_text()
    assert {t["name"]: (t["rows"], [k["columns"] for k in t["keys"]])
            for t in json.loads(manifest)["tables"]} == {
                "games": (3, [["year", "name"]]), "Teams": (2, [["year", "name"]])} and "secret" not in manifest
    run("train", "--tables", tmp_path / "t", "--out", tmp_path / "m")
    assert numbers(
        "--model", tmp_path / "m", "--sql",
        """SELECT * FROM games NATURAL JOIN "Teams"; SELECT * FROM games WHERE name = '';
        SELECT * FROM games WHERE at = '2019-12-31 23:00' AND note = 'NULL'; SELECT * FROM games WHERE note = ' x '"""
    ) == [2, 1, 1, 1]
    assert "does not exist" in run("ingest", "--postgres", connection.replace("live", "absent"), "--out",
                                   tmp_path / "t", status=1).stderr
