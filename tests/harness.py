"""Running the stage binaries on a small generated shop database."""
import os
import random
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / os.environ.get("SSPN_BUILD", "build")
SANITISED = "sanitize" in BUILD.name

SCHEMA = """
CREATE TABLE customers (id INTEGER PRIMARY KEY, balance INTEGER, city TEXT, joined DATE);
CREATE TABLE products (id INTEGER PRIMARY KEY, price NUMERIC, active BOOLEAN);
CREATE TABLE orders (customer INTEGER REFERENCES customers, product INTEGER REFERENCES products,
                     quantity INTEGER, placed TIMESTAMP);
"""
QUERIES = [
    "SELECT COUNT(*) FROM orders o WHERE o.quantity >= 3 OR o.placed < '2020-03-01'",
    "SELECT COUNT(*) FROM customers c, orders o WHERE c.id = o.customer AND c.balance >= -2",
    "SELECT COUNT(*) FROM customers c, orders o, products p WHERE c.id = o.customer AND p.id = o.product"
    " AND p.price < 40.5 AND c.city IN ('Oslo', 'Lima')",
    "SELECT COUNT(*) FROM orders a, orders b, products p, customers c WHERE a.customer = b.customer"
    " AND b.product = p.id AND c.id = a.customer AND p.active AND c.id <= 100",
    "SELECT COUNT(*) FROM orders a, orders b, orders c, customers d WHERE a.customer = b.customer"
    " AND b.product = c.product AND c.customer = d.id AND a.quantity = 1", ]


def run(stage, *arguments, status=0, **options):
    """Runs a stage and checks its exit status."""
    command = [BUILD / "bin" / f"sspn-{stage}", *map(str, arguments)]
    result = subprocess.run(command, text=True, capture_output=True, errors="replace", **options)
    assert result.returncode == status, result.stderr
    assert "Sanitizer" not in result.stderr and "runtime error" not in result.stderr, result.stderr
    return result


def numbers(*arguments):
    return [float(line) for line in run("estimate", *arguments, "--format", "lines").stdout.split()]


def labels(text):
    return [int(line.rsplit("||", 1)[1]) for line in text.splitlines()]


def q_error(estimate, truth):
    return max(max(estimate, 1) / max(truth, 1), max(truth, 1) / max(estimate, 1))


def write_csv(path, rows):
    path.write_text("".join(",".join("" if v is None else str(v) for v in row) + "\n" for row in rows))


def shop_rows():
    """Each table's header and rows. Low customer numbers order most, and some orders have no customer."""
    draw = random.Random(1)
    customers = [(i, draw.randint(-9, 30) +
                  (50 if i < 20 else 0), draw.choice(["Oslo", "Lima", "Kyiv",
                                                      None]), f"2019-{draw.randint(1, 12):02}-{draw.randint(1, 28):02}")
                 for i in range(1, 301)]
    products = [(i, round(draw.uniform(1, 99), 2), draw.choice(["true", "false"])) for i in range(1, 61)]
    orders = [(None if draw.random() < 0.05 else int(310 * draw.random()**3) + 1, draw.randint(1,
                                                                                               60), draw.randint(1, 5),
               f"2020-{draw.randint(1, 12):02}-{draw.randint(1, 28):02} {draw.randrange(24):02}:30:00")
              for _ in range(4000)]
    return {
        "customers": [("id", "balance", "city", "joined"), *customers], "products": [
            ("id", "price", "active"), *products], "orders": [("customer", "product", "quantity", "placed"), *orders]}


class Shop:
    """The database as files: CSV, tables, a labelled workload and the models."""
    def __init__(self, directory):
        self.directory = directory
        self.rows = shop_rows()
        self.schema, self.csv, self.tables = directory / "schema.sql", directory / "csv", directory / "shop.tables"
        self.workload, self.paper = directory / "labelled.sql", directory / "paper.model"
        self.csv.mkdir(parents=True)
        self.schema.write_text(SCHEMA)
        for name, rows in self.rows.items():
            write_csv(self.csv / f"{name}.csv", rows)
        run("ingest", "--schema", self.schema, "--data", self.csv, "--out", self.tables)
        run("train", "--tables", self.tables, "--preset", "paper", "--width", 8000, "--out", self.paper)
        self.model = directory / "join-aware.model"
        run("train", "--tables", self.tables, "--out", self.model)
        (directory / "queries.sql").write_text(";\n".join(QUERIES))
        run("count", "--tables", self.tables, "--workload", directory / "queries.sql", "--out", self.workload)
        self.counts = labels(self.workload.read_text())

    def count(self, *queries):
        path = self.directory / "scratch.sql"
        path.write_text(";\n".join(queries))
        return labels(run("count", "--tables", self.tables, "--workload", path).stdout)
