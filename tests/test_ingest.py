"""Files as people save them give the same tables as clean ones, or a message that says what to do."""
import gzip
import json
import subprocess

import pytest

from harness import numbers, run
from pipeline.cluster import BINARIES

SCHEMA = "CREATE TABLE items (id bigint PRIMARY KEY, name text, price numeric, sold timestamp, day date, new boolean)"
CLEAN = ('id,name,price,sold,day,new\n'
         '1,"Café ""Zoë""",4.5,2020-01-31 13:00:00,2020-01-31,true\n'
         '2,"two\nlines, a\\b",,,2020-02-29,false\n'
         '3,NA,Infinity,2020-06-30 00:00:00.25,,\n'
         '-4,,1234.5,1999-12-31 23:00:00,1999-12-31,true\n')
ROWS = [["id", "name", "price", "sold", "day", "new"],
        ["1", 'Café "Zoë"', "4.5", "2020-01-31 13:00:00", "2020-01-31", "true"],
        ["2", "two\nlines, a\\b", "", "", "2020-02-29", "false"],
        ["3", "NA", "Infinity", "2020-06-30 00:00:00.25", "", ""],
        ["-4", "", "1234.5", "1999-12-31 23:00:00", "1999-12-31", "true"]]


def spell(rows=ROWS, delimiter=",", end="\n", null="", always=False, escape='""'):
    def field(text):
        if not always and not any(mark in text for mark in ('"', "\n", delimiter)):
            return text or null
        return '"' + (text if escape == '""' else text.replace("\\", "\\\\")).replace('"', escape) + '"'

    return "".join(delimiter.join(map(field, row)) + end for row in rows)


def ingest(directory, contents, *options, name="items.csv", schema=SCHEMA, config=None, status=0):
    """Returns the tables file's bytes, or on failure the message."""
    (directory / "csv").mkdir(parents=True)
    (directory / "csv" / name).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    for option, text in (("schema", schema), ("config", config and json.dumps(config))):
        if text:
            (directory / option).write_text(text)
            options += (f"--{option}", directory / option)
    result = run("ingest", "--data", directory / "csv", "--out", directory / "tables", *options, status=status)
    assert (directory / "tables").exists() == (status == 0)
    return result.stderr if status else (directory / "tables").read_bytes()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return ingest(tmp_path_factory.mktemp("clean"), CLEAN)


VARIANTS = {
    "byte-order mark": "\ufeff" + CLEAN, "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"), "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": spell(end="\r\n"), "no last newline": CLEAN.rstrip(), "tabs": spell(delimiter="\t"),
    "bars": spell(delimiter="|"), "decimal commas": spell(delimiter=";").replace("4.5",
                                                                                 "4,5").replace("1234,5", "1.234,5"),
    "a title": "Items, as of today\n\n" + CLEAN, "blank rows": CLEAN.replace("true\n", "true\n\n,,,,,\n"),
    "another order and case": spell([[field.upper() for field in ROWS[0][::-1]],
                                     *(row[::-1] for row in ROWS[1:])]), "no header": spell(ROWS[1:]),
    "extra columns": spell([["x", *row, "y"] for row in ROWS]), "all quoted": spell(always=True),
    "backslashes": spell(escape='\\"'), "\\N": spell(null="\\N"), "NULL": spell(null="NULL"), "NA": CLEAN.replace(
        ",,,2020", ",NA,NA,2020"), "Inf and 3.0": CLEAN.replace("Infinity", "Inf").replace("\n3,", "\n3.0,"),
    "zones": CLEAN.replace("2020-01-31 13:00:00", "2020-01-31T15:00:00.000+02:00").replace(" 23:00:00", "T23:00:00Z"),
    "dates": CLEAN.replace("2020-02-29", "29 Feb 2020").replace(",2020-01-31,",
                                                                ",31.01.2020,").replace(",1999-12-31,", ",12/31/1999,"),
    "a row that ends early": CLEAN.replace(".25,,", ".25"), "spaces": CLEAN.replace(",4.5,",
                                                                                    ", 4.5 ,").replace("id,",
                                                                                                       " id ,"), }


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_give_the_same_tables(tmp_path, clean, name):
    assert ingest(tmp_path, VARIANTS[name]) == clean


def test_file_names_and_settings(tmp_path, clean):
    assert ingest(tmp_path / "a", gzip.compress(CLEAN.encode()), name="Items.CSV.gz") == clean
    assert ingest(tmp_path / "b", CLEAN.encode("cp850"), config={"encoding": "cp850"}) == clean
    assert ingest(tmp_path / "c", spell(null="n/a"), name="x",
                  config={"tables": {"items": {"file": "x", "null": ["n/a"]}}}) == clean
    assert ingest(tmp_path / "d", CLEAN, config={"null": ["NA"]}) == ingest(tmp_path / "e", CLEAN.replace("NA",
                                                                                                          "")) != clean


def test_a_guessed_encoding_is_announced(tmp_path):
    ingest(tmp_path, "größe,n\n1,2\n".encode("cp1252"), schema=None)
    printed = run("ingest", "--data", tmp_path / "csv", "--out", tmp_path / "again").stderr
    assert "read as Windows-1252" in printed and "größe" in printed


def test_types_are_inferred(tmp_path, clean):
    assert ingest(tmp_path, VARIANTS["decimal commas"], schema=None) == clean
    printed = run("ingest", "--data", tmp_path / "csv", "--out", tmp_path / "again").stderr
    assert "(id bigint, name text, price double precision, sold timestamp, day date, new boolean)" in printed


@pytest.mark.parametrize("contents, words", [
    (CLEAN.replace("-4,", "n/a,"), ['items.csv:6: column "id": "n/a" is not an integer', '"null"']),
    (CLEAN.replace("1234.5", '"1,234"'), ['items.csv:6: column "price"', "ambiguous", '"decimal"']),
    (CLEAN.replace("2020-02-29", "01/02/2020"), ['items.csv:4: column "day"', "ambiguous", '"date_order"']),
    (CLEAN.encode() + b"5,caf\xe9,,,,\n", ['items.csv:7: column "name"', '"encoding"']),
    (CLEAN + "5,a\0b,,,,\n", ['items.csv:7: column "name"', "0x00"]),
    (CLEAN + '5,"open\n', ["items.csv:7:", "never closed"]),
    (CLEAN + "5,a,1,,,,more\n", ["items.csv:7:", "more than 6 fields"]),
    (CLEAN.replace("price", "cost"), ["items.csv:1:", 'no column "price"']),
    (gzip.compress(CLEAN.encode())[:-20], ["items.csv", "truncated"]),
    (CLEAN + '5,"' + "x" * (140 << 20), ["items.csv:7:", "64 MiB"])], ids=lambda value: ""
                         if len(value) > 9 else value[-1])
def test_what_cannot_be_read_is_named(tmp_path, contents, words):
    message = ingest(tmp_path, contents, status=1)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("schema", [None, "CREATE TABLE items (a int, b numeric)"])
def test_a_point_beside_decimal_commas_is_ambiguous(tmp_path, schema):
    assert '"decimal"' in ingest(tmp_path, "a;b\n1;1.234\n2;2,5\n", schema=schema, status=1)


@pytest.mark.parametrize("contents, schema, config, columns, rows",
                         [("name,city\nann,rome,\nbob,oslo,\ncy,bern,\n", None, None, ["name", "city"], 3),
                          ("a,b,c\nann,rome\nbob,oslo\ncy,bern\n", None, None, ["a", "b", "c"], 3),
                          ("#,# of items\n1,2\n", None, None, ["#", "# of items"], 1),
                          ("country,2019\nx,2\n", None, {"header": True}, ["country", "2019"], 1),
                          ("red\nblue\nname\ngreen\n", "CREATE TABLE items (name text)", None, ["name"], 4)])
def test_data_is_not_taken_for_the_header(tmp_path, contents, schema, config, columns, rows):
    ingest(tmp_path, contents, schema=schema, config=config)
    table, = json.loads((tmp_path / "tables.json").read_text())["tables"]
    assert ([column["name"] for column in table["columns"]], table["rows"]) == (columns, rows)


@pytest.mark.parametrize("change", ["ALTER name TYPE int", "DROP name", "RENAME name TO label"])
def test_a_schema_that_changes_columns_is_refused(tmp_path, change):
    assert "schema:2:1: renaming" in ingest(tmp_path, CLEAN, schema=f"{SCHEMA};\nALTER TABLE items {change}", status=1)


def test_short_rows_warn_once_or_are_refused(tmp_path):
    assert "items.csv:7: the row has 2 of 6 fields" in ingest(tmp_path, CLEAN + "5,a\n6\n", "--strict", status=1)
    warning = run("ingest", "--schema", tmp_path / "schema", "--data", tmp_path / "csv", "--out", tmp_path / "t").stderr
    assert "items.csv:7: 2 row(s) end early" in warning and len(warning.splitlines()) == 1


def test_lines_are_counted_across_pieces(tmp_path):
    body = "".join(f'{i},"a\nb",1,,,\n' for i in range(300000))
    assert "items.csv:600002:" in ingest(tmp_path, spell(ROWS[:1]) + body + "x,,,,,\n", status=1)


@pytest.mark.parametrize("preset", ["join-aware", "paper"])
@pytest.mark.parametrize("contents, rows", [("", 0), (spell(ROWS[:1]), 0),
                                            ("id,name,price,sold,day,new\n1,,,,,\n2,,,,,\n", 2)])
def test_empty_tables_and_columns(tmp_path, contents, rows, preset):
    ingest(tmp_path, contents, schema=SCHEMA.replace("name text", "name text REFERENCES absent"))
    run("train", "--tables", tmp_path / "tables", "--preset", preset, "--out", tmp_path / "m")
    sql = ("SELECT * FROM items WHERE price IS NULL; SELECT * FROM items WHERE name LIKE '%';"
           "SELECT * FROM items a JOIN items b USING (name)")
    assert numbers("--model", tmp_path / "m", "--sql", sql) == [rows, 0, 0]


def test_a_schema_from_pg_dump(server, shop, tmp_path):
    server.psql("CREATE DATABASE dumped")
    server.psql(
        "\\connect dumped\n" + shop.schema.read_text() + "CREATE VIEW v AS SELECT 1; CREATE INDEX ON orders (placed);"
        "CREATE FUNCTION f() RETURNS int LANGUAGE sql AS $$ SELECT 1; $$; COMMENT ON TABLE orders IS 'it''s; here'")
    subprocess.run(
        [BINARIES / "pg_dump", "--schema-only", "-f", tmp_path / "dump.sql", server.connection + " dbname=dumped"],
        check=True)
    assert "ADD CONSTRAINT" in (tmp_path / "dump.sql").read_text()
    run("ingest", "--schema", tmp_path / "dump.sql", "--data", shop.csv, "--out", tmp_path / "t")
    run("train", "--tables", tmp_path / "t", "--out", tmp_path / "m")
    assert numbers("--model", tmp_path / "m", "--workload", shop.workload) == pytest.approx(shop.counts, rel=0.05)
