"""Random SQL on random databases: sspn-count must equal PostgreSQL, and the upper bound must not be below it."""

import random

import pytest

from harness import labels, numbers, run

WORDS = ["", "a", "ab", "Ab", "abc", "b_c", "b%", "é", "NA", "NULL", "o'k", "x\\y", "two\nlines", "zz", " z"]
KINDS = {
    "integer": lambda draw: draw.randint(-3, 9), "bigint": lambda draw: 2**62 + draw.randint(0, 5),
    "numeric": lambda draw: draw.randint(-8, 20) / 4,
    "text": lambda draw: draw.choice(WORDS) + draw.choice(["", "", "c", "d", "e"]),
    "boolean": lambda draw: draw.choice(["true", "false"]), "date": lambda draw: f"2020-02-{draw.randint(20, 29)}",
    "time": lambda draw: f"{draw.randint(9, 12)}:30:00",
    "timestamp": lambda draw: f"2020-02-{draw.randint(24, 29)} {draw.choice(['00:00:00', '12:00:00.5'])}", }
COLUMNS = {
    "k": "integer", "big": "bigint", "name": "text", "i": "integer", "n": "numeric", "s": "text", "b": "boolean",
    "d": "date", "t": "time", "ts": "timestamp"}
JOINS = [["k"], ["k"], ["big"], ["name"], ["k", "name"], ["k", "big"], [("k", "i")], [("i", "n")], [("d", "ts")], ["s"]]
TABLES = ["t0", "t1", "t2"]


def literal(draw, kind):
    if draw.random() < 0.03:
        return "NULL"
    if kind == "integer" and draw.random() < 0.3:
        return draw.choice(["2.0", "2.5", "-0.5", "1e30", "'3'", "-2::int"])
    if kind == "date" and draw.random() < 0.3:
        return f"'{KINDS['timestamp'](draw)}'::{draw.choice(['timestamp', 'date'])}"
    value = str(KINDS[kind](draw))
    return value if kind in ("integer", "bigint", "numeric", "boolean") else "'" + value.replace("'", "''") + "'"


def condition(draw, alias, depth):
    if depth and draw.random() < 0.6:
        parts = [condition(draw, alias, depth - 1) for _ in range(2)]
        return f"{draw.choice(['', '', 'NOT '])}({draw.choice([' AND ', ' OR ']).join(parts)})"
    name, kind = draw.choice(list(COLUMNS.items()))
    column, negation = f"{alias}.{name}", draw.choice(["", "NOT "])
    a, b = literal(draw, kind), literal(draw, kind)
    operator = draw.choice(["=", "<>", "<", "<=", ">", ">="])
    forms = [
        f"{column} {operator} {a}", f"{a} {operator} {column}", f"{column} {negation}BETWEEN {a} AND {b}",
        f"{column} {negation}IN ({a}, {b})", f"{column} IS {negation}NULL", f"{column} IS {negation}DISTINCT FROM {a}"]
    if kind == "text":
        pattern = draw.choice(["a%", "%c", "_b%", "ab", "b\\_%", "%", "A_", "%b%c", "z%_", ""])
        forms += [f"{column} {negation}{draw.choice(['LIKE', 'LIKE', 'ILIKE'])} '{pattern}'"] * 5
    if kind == "boolean":
        forms += [f"{negation}{column}", f"{column} IS {negation}{draw.choice(['TRUE', 'FALSE', 'UNKNOWN'])}"] * 2
    return draw.choice(forms)


def equalities(draw, left, right):
    pairs = [pair if isinstance(pair, tuple) else (pair, pair) for pair in draw.choice(JOINS)]
    return " AND ".join(f"r{left}.{a} = r{right}.{b}" for a, b in pairs)


def query(draw):
    size = draw.randint(1, 4)
    sql = f"SELECT count(*) FROM {draw.choice(TABLES)} r0"
    for right in range(1, size):
        join = f"ON {equalities(draw, draw.randrange(right), right)}" if draw.random() < 0.9 else "ON true"
        sql += f" JOIN {draw.choice(TABLES)} r{right} {join}"
    conditions = [condition(draw, f"r{draw.randrange(size)}", 2) for _ in range(draw.randint(0, 3))]
    if draw.random() < 0.3:  # a cycle, a redundant equality, or two columns of one row
        conditions.append(equalities(draw, draw.randrange(size), draw.randrange(size)))
    return sql + " WHERE " + " AND ".join(conditions or ["1 = 1"])


def write_database(draw, directory):
    """Returns a psql script that loads the same rows."""
    script = "DROP SCHEMA IF EXISTS random CASCADE; CREATE SCHEMA random; SET search_path = random;\n"
    schema = ""
    for table in TABLES:
        columns = ", ".join(f"{name} {kind}" for name, kind in COLUMNS.items())
        schema += (f"CREATE TABLE {table} ({columns}, FOREIGN KEY (k) REFERENCES a, FOREIGN KEY (big) REFERENCES b,"
                   " FOREIGN KEY (name) REFERENCES c (name), FOREIGN KEY (k, name) REFERENCES d);\n")
        rows = [[
            "" if draw.random() < 0.1 else '"' + str(KINDS[kind](draw))
            + '"' if kind == "text" else str(KINDS[kind](draw)) for kind in COLUMNS.values()]
                for _ in range(draw.choice([0, 25, 60] if table == TABLES[-1] else [40, 60]))]
        text = "".join(",".join(row) + "\n" for row in rows)

        (directory / f"{table}.csv").write_text(",".join(COLUMNS) + "\n" + text)
        script += f"CREATE TABLE {table} ({columns}); COPY {table} FROM stdin CSV;\n{text}\\.\n"
    (directory / "schema.sql").write_text(schema)
    return script


@pytest.mark.parametrize("seed", range(6))
def test_against_postgresql(server, tmp_path, seed):
    draw = random.Random(seed)
    script = write_database(draw, tmp_path)
    (tmp_path / "queries.sql").write_text("".join(query(draw) + ";\n" for _ in range(300)))
    expected = [int(line) for line in server.psql(script + (tmp_path / "queries.sql").read_text()).split()]
    assert sum(map(bool, expected)) > 20
    run("ingest", "--schema", tmp_path / "schema.sql", "--data", tmp_path, "--out", tmp_path / "tables")
    counted = run("count", "--tables", tmp_path / "tables", "--workload", tmp_path / "queries.sql").stdout
    assert labels(counted) == expected

    parts = run("count", "--tables", tmp_path / "tables", "--workload", tmp_path / "queries.sql", "--subqueries").stdout
    printed = "".join(line.rsplit("||", 2)[0] + "\n" for line in parts.splitlines())
    assert [int(line) for line in server.psql("SET search_path = random;" + printed).split()] == labels(parts)

    for budget in (0.005, 0.008, 1):
        run("train", "--tables", tmp_path / "tables", "--budget", budget, "--out", tmp_path / "model")
        common = ("--model", tmp_path / "model", "--workload", tmp_path / "queries.sql")
        assert all(bound >= count
                   for bound, count in zip(numbers(*common, "--method", "upper-bound"), expected, strict=True))
        assert all(0 <= estimate < 1e9 for estimate in numbers(*common))
