"""Files that earlier releases wrote. They are never rewritten: a new format version adds a folder beside them."""
import json

import pytest

from harness import ROOT, labels, numbers, run


@pytest.fixture(params=sorted((ROOT / "tests" / "fixtures").iterdir()), ids=lambda path: path.name)
def folder(request):
    return request.param


def test_tables_open_whole(folder):
    workload = folder / "workload.sql"
    assert labels(run("count", "--tables", folder / "shop.tables", "--workload",
                      workload).stdout) == labels(workload.read_text())


def test_models_and_sketches_give_their_estimates(folder):
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        file, method = name.split()
        source = ("--sketches" if file.endswith(".sketches") else "--model", folder / file)
        found = numbers(*source, "--workload", folder / "workload.sql", "--method", method)
        assert found == pytest.approx(expected, rel=1e-3, abs=1), name


def test_estimates_can_be_reported(folder):
    assert "binned" in run("report", folder / "estimates.json").stdout
