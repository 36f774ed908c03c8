"""Bad files, bad flags and bad luck: one clear message, and nothing lost."""
import os
import resource
import shutil
import subprocess

import pytest

from harness import BUILD, QUERIES, run

STAGES = [
    "ingest", "train", "sketch-exact", "sketch-approx", "estimate", "report", "count", "generate", "distance", "export"]


def message(*arguments, status=1, **options):
    result = run(*arguments, status=status, **options)
    assert not result.stdout and len(result.stderr.splitlines()) == 1, result.stderr
    return result.stderr


@pytest.mark.parametrize("stage", STAGES)
def test_usage(stage):
    assert "--threads" in run(stage, "--help").stdout
    assert run(stage, "--version").stdout.startswith(f"sspn-{stage} 1.")
    assert "--bogus" in message(stage, "--bogus", status=2)
    assert "from 1 to" in message(stage, "--threads", "0", status=2)
    assert "--help" in message(stage, status=2)


def test_damaged_files_are_refused(shop, tmp_path):
    whole = shop.paper.read_bytes()
    places = [0, 9, 17, 30, *range(100, len(whole), len(whole) // 12), *range(len(whole) - 40, len(whole), 7)]
    for place in places:
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1:]):
            (tmp_path / "bad.model").write_bytes(damaged)
            assert "bad.model" in message("estimate", "--model", tmp_path / "bad.model", "--sql", QUERIES[0])


def test_mismatched_files_are_named(shop, tmp_path):
    assert "holds tables" in message("estimate", "--model", shop.tables, "--sql", QUERIES[0])
    whole = shop.paper.read_bytes()
    (tmp_path / "later").write_bytes(whole[:16] + b"\x63" + whole[17:])
    assert "format version 99" in message("estimate", "--model", tmp_path / "later", "--sql", QUERIES[0])
    run("sketch-approx", "--model", shop.paper, "--workload", shop.workload, "--out", tmp_path / "s")
    assert "another workload" in message("estimate", "--sketches", tmp_path / "s", "--sql", QUERIES[1] + "0")
    assert "Fast-AGMS" in message("estimate", "--sketches", tmp_path / "s", "--sql", QUERIES[1], "--method",
                                  "bound-sketch")


def test_a_full_disk_leaves_the_earlier_output(shop, tmp_path):
    run("train", "--tables", shop.tables, "--out", tmp_path / "m")
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert "cannot write" in message("train", "--tables", shop.tables, "--seed", 2, "--out", tmp_path / "m",
                                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert "No space" in message("estimate", "--model", shop.paper, "--sql", QUERIES[0], "--out", "/dev/full")


def test_a_kill_in_mid_write_leaves_the_earlier_output(shop, tmp_path):
    shutil.copytree(shop.csv, tmp_path / "csv")
    arguments = ["--schema", shop.schema, "--data", tmp_path / "csv", "--out", tmp_path / "t"]
    run("ingest", *arguments)
    before = (tmp_path / "t").read_bytes(), (tmp_path / "t.json").read_bytes()
    (tmp_path / "csv" / "orders.csv").unlink()
    os.mkfifo(tmp_path / "csv" / "orders.csv")
    with subprocess.Popen([BUILD / "bin" / "sspn-ingest", *arguments]) as process:
        with (tmp_path / "csv" / "orders.csv").open("w"):  # opens once the tables before this one are written
            process.kill()
    assert next(tmp_path.glob("t.*.partial")).stat().st_size > 100
    assert ((tmp_path / "t").read_bytes(), (tmp_path / "t.json").read_bytes()) == before


def test_an_output_cannot_replace_an_input(shop):
    assert "would replace" in message("train", "--tables", shop.tables, "--out", shop.tables, status=2)
