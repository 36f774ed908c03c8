"""Downloads, from a server on loopback."""
import gzip
import hashlib
import io
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from pipeline import download
from pipeline.common import Failure
from pipeline.dataset import Dataset

TEXT = b"id,note\n" + b"".join(b'%d,"two\nlines"\n' % i for i in range(5000))
BLOB = hashlib.sha1(b"blob %d\0" % len(TEXT) + TEXT).hexdigest()


def archive():
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w:gz") as file:
        member = tarfile.TarInfo("../imdb/title.csv")
        member.size = 4
        file.addfile(member, io.BytesIO(b"1\n2\n"))
    return out.getvalue()


class Handler(BaseHTTPRequestHandler):
    FILES = {"/text": TEXT, "/packed": gzip.compress(TEXT), "/archive": archive()}

    def do_GET(self):
        if self.path not in self.FILES:
            return self.send_error(404)
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        self.server.starts.append(start)
        body = self.FILES[self.path][start:]
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:self.server.cut])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:

        def fetch(path, **item):
            item["url"] = f"http://127.0.0.1:{running.server_port}{path}"
            download.fetch_missing(Dataset("test", tmp_path, {"download": [item]}))

        running.starts, running.cut, running.fetch = [], None, fetch
        threading.Thread(target=running.serve_forever, args=(0.01, ), daemon=True).start()
        yield running
        running.shutdown()


def test_a_broken_download_resumes(server, tmp_path):
    server.cut = 1000
    with pytest.raises(Failure, match="resumes"):
        server.fetch("/text", file="t.csv", git_blob=BLOB)
    assert not (tmp_path / "t.csv").exists()
    server.cut = None
    server.fetch("/text", file="t.csv", git_blob=BLOB)
    server.fetch("/text", file="t.csv", git_blob=BLOB)
    assert (tmp_path / "t.csv").read_bytes() == TEXT and server.starts == [0, 1000, 2000, 3000, 4000]


@pytest.mark.parametrize("path, item", [("/text", {"git_blob": "0" * 40}), ("/packed", {"rows": 4999}),
                                        ("/text", {"rows": 5000}), ("/absent", {"rows": 1}),
                                        ("/archive", {"extract": {"other.csv": 2}})])
def test_a_wrong_download_leaves_nothing(server, tmp_path, path, item):
    with pytest.raises(Failure):
        server.fetch(path, file="t.csv.gz", **item)
    assert not list(tmp_path.iterdir())


def test_rows_are_counted(server, tmp_path):
    server.fetch("/packed", file="t.csv.gz", rows=5000)
    server.fetch("/archive", file="a.tgz", extract={"csv/title.csv": 2})
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["csv", "t.csv.gz", "title.csv"]
