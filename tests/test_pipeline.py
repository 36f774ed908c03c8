"""run_all.sh, from no data to the report."""
import json
import os
import subprocess

import pytest

from harness import ROOT, SANITISED, labels, run


def run_all(*arguments, data, status=0):
    result = subprocess.run([ROOT / "run_all.sh", *map(str, arguments), "--no-install", *["--no-postgres"] * SANITISED],
                            text=True, capture_output=True, env=os.environ | {"SSPN_DATA": str(data)})
    assert result.returncode == status, result.stderr
    return result


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    directory = tmp_path_factory.mktemp("quick")
    return directory, run_all("job-light", "--quick", "--results", directory, data=directory)


def test_a_run_without_data_reaches_the_report(quick):
    directory, result = quick
    out = directory / "job-light"
    messages = result.stderr.splitlines()
    assert "synthetic stand-in" in next(
        line for line in messages if "sspn:" in line) and "synthetic stand-in" in messages[-1]
    assert result.stdout.strip().endswith(str(out / "report.html"))
    for figure in ("figure4", "figure5", "figure6", "figure8", "ablation", "tradeoff", *["figure7"] * (not SANITISED)):
        assert (out
                / f"{figure}.pdf").read_bytes().startswith(b"%PDF") and (out / f"{figure}.png").stat().st_size > 9999
    texts = [*out.glob("*.json"), *out.glob("*.md"), *out.glob("*.tex"), out / "report.html"]
    assert len(texts) >= 20 and all("synthetic stand-in" in path.read_text() for path in texts)
    summary = json.loads((out / "run.json").read_text())
    assert (summary["queries"], summary["empty_queries"]) == (70, 0)


def test_a_run_resumes(quick):
    directory, _ = quick
    lost = sorted((directory / "job-light" / "work").glob("distance_*.json"))[0]
    lost.unlink()
    again = run_all("job-light", "--quick", "--only", "figure4", "--results", directory, data=directory)
    assert [line.split()[-1] for line in again.stderr.splitlines() if line.startswith("sspn: [")] == [lost.name]


def test_missing_data_is_explained(tmp_path):
    assert "--download" in run_all("stats-ceb", "--results", tmp_path, data=tmp_path, status=1).stderr
    assert "--download" in run_all("job-light", "--require-real", "--results", tmp_path, data=tmp_path, status=1).stderr


def test_own_data_with_own_estimates(shop, tmp_path):
    (tmp_path / "mine.json").write_text(
        json.dumps({
            "title": "<b>$hop$</b> & co_", "directory": str(shop.directory), "schema": "schema.sql",
            "subqueries": "labelled.sql"}))
    (tmp_path / "twice.txt").write_text("".join(f"{2 * count}\n" for count in shop.counts))
    common = (tmp_path / "mine.json", "--results", tmp_path)
    run_all(*common, "--quick", "--only", "accuracy", "--compare", f"<i>Twice={tmp_path / 'twice.txt'}", data=tmp_path)
    peer, = json.loads((tmp_path / "mine" / "accuracy.json").read_text())["peers"]
    assert peer["runs"][0]["q_error"]["p50"] == 2
    page = (tmp_path / "mine" / "report.html").read_text()
    assert "&lt;i&gt;Twice" in page and "<i>" not in page and "<b>$hop" not in page
    assert r"\& co\_" in (tmp_path / "mine" / "accuracy.tex").read_text()

    def trains(*more):
        return "] train" in run_all(*common, "--stage", "train", *more, data=tmp_path).stderr

    assert [trains(), trains(), trains("--cluster-threshold", 0.5)] == [True, False, True]


def test_the_stand_in_is_seeded(tmp_path):
    for name, seed, threads in (("a", 1, 1), ("b", 1, 2), ("c", 2, 2)):
        run("generate", "--imdb", "--scale", 0.002, "--seed", seed, "--threads", threads, "--out", tmp_path / name)
    a, b, c = ((tmp_path / name / "cast_info.csv").read_text() for name in "abc")
    assert a == b != c and '\\"' in a and a.count("\n") == round(0.002 * 36244344)


def test_real_queries_find_rows_in_the_stand_in(real_data, tmp_path):
    if not (real_data / "job-light" / "workloads").exists():
        pytest.skip("the JOB-light queries are absent")
    for scale in (0.002, 0.02):
        run_all("job-light", "--scale", scale, "--stage", "ingest", "--results", tmp_path, data=real_data)
        counts = labels(
            run("count", "--tables", tmp_path / "job-light" / "work" / "tables", "--workload",
                real_data / "job-light" / "workloads" / "job_light_queries.sql").stdout)
        assert sum(map(bool, counts)) >= 0.9 * len(counts) == 63
