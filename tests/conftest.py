import os
import sys
from pathlib import Path

import pytest

from harness import ROOT, Shop

sys.path.insert(0, str(ROOT / "scripts"))


@pytest.fixture(scope="session")
def shop(tmp_path_factory):
    return Shop(tmp_path_factory.mktemp("shop"))


@pytest.fixture(scope="session")
def server():
    from pipeline import cluster

    with cluster.running(shared_buffers="64MB", shared_preload_libraries="pg_stat_statements",
                         **{"pg_stat_statements.track_planning": "on"}) as running:
        yield running


@pytest.fixture(scope="session")
def real_data():
    if not os.environ.get("SSPN_DATA"):
        pytest.skip("SSPN_DATA is not set")
    return Path(os.environ["SSPN_DATA"]).resolve()
