"""Fetches a data set's files. A file gets its name only when it is whole and verified."""
import csv
import gzip
import hashlib
import http.client
import shutil
import tarfile
import urllib.error
import urllib.request
import zlib
from pathlib import Path

from .common import Failure, Json, say
from .dataset import Dataset

ATTEMPTS = 4
TIMEOUT_SECONDS = 60
CHUNK = 1 << 20


def partial_of(path: Path) -> Path:
    return path.with_name(path.name + ".partial")


def git_blob(path: Path) -> str:
    digest = hashlib.sha1(b"blob %d\0" % path.stat().st_size)
    with path.open("rb") as file:
        while chunk := file.read(CHUNK):
            digest.update(chunk)
    return digest.hexdigest()


def count_rows(path: Path, compressed: bool, has_header: bool, backslashes: bool = False) -> int:
    csv.field_size_limit(64 * CHUNK)
    with (gzip.open(path, "rt", encoding="latin-1", newline="") if compressed else path.open(
            encoding="latin-1", newline="")) as file:
        if backslashes:  # IMDb: a stray backslash outside quotes would mislead a CSV reader, and no field spans lines
            return sum(1 for _ in file) - has_header
        return sum(1 for _ in csv.reader(file)) - has_header


def _append_rest(url: str, partial: Path) -> None:
    """Continues from what `partial` already has, if the server allows."""
    have = partial.stat().st_size if partial.exists() else 0
    request = urllib.request.Request(url, headers={"Range": f"bytes={have}-"} if have else {})
    try:
        with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response:
            with partial.open("ab" if response.status == http.HTTPStatus.PARTIAL_CONTENT else "wb") as file:
                shutil.copyfileobj(response, file, CHUNK)
            if response.length:
                raise ConnectionError("the connection closed early")
    except urllib.error.HTTPError as error:
        if error.code != http.HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:  # that one means nothing is missing
            raise


def _fetch(url: str, partial: Path) -> None:
    for attempt in range(1, ATTEMPTS + 1):
        try:
            return _append_rest(url, partial)
        except (OSError, http.client.HTTPException) as error:
            if attempt == ATTEMPTS or (isinstance(error, urllib.error.HTTPError) and error.code < 500):
                raise Failure(f"{url}: {error}; the same command resumes") from error


def _accept(partial: Path, path: Path, what: str, found: object, expected: object) -> None:
    if found != expected:
        partial.unlink()
        raise Failure(f"{path}: the download has {what} {found}, not {expected}; it was discarded")
    partial.replace(path)


def _extract(archive: Path, directory: Path, wanted: dict[str, int]) -> None:
    """Takes members by their last name alone, so the archive cannot choose where anything goes."""
    missing = {Path(name).name: name for name in wanted}
    with tarfile.open(archive, "r|*") as members:
        for member in members:
            name = missing.pop(Path(member.name).name, None) if member.isfile() else None
            source = members.extractfile(member) if name else None
            if name and source:
                path = directory / name
                path.parent.mkdir(parents=True, exist_ok=True)
                with partial_of(path).open("wb") as file:
                    shutil.copyfileobj(source, file, CHUNK)
                rows = count_rows(partial_of(path), False, False, backslashes=True)
                _accept(partial_of(path), path, "a row count of", rows, wanted[name])
    if missing:
        raise tarfile.TarError(f"it has no {', '.join(missing)}")


def _is_present(directory: Path, item: Json) -> bool:
    names = item.get("extract", [item["file"]])
    return all((directory / name).exists() or (directory / name.removesuffix(".gz")).exists() for name in names)


def _download(directory: Path, item: Json) -> None:
    path = directory / item["file"]
    partial = partial_of(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    say(f"downloading {item['url']}")
    _fetch(item["url"], partial)
    try:
        if "extract" in item:
            _extract(partial, directory, item["extract"])
            partial.unlink()
        elif "git_blob" in item:
            _accept(partial, path, "the checksum", git_blob(partial), item["git_blob"])
        else:
            _accept(partial, path, "a row count of", count_rows(partial, path.suffix == ".gz", True), item["rows"])
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, csv.Error) as error:
        partial.unlink()
        raise Failure(f"{item['url']}: the download is damaged ({error}); it was discarded") from error


def fetch_missing(dataset: Dataset) -> None:
    if not dataset.fields.get("download"):
        raise Failure(f'{dataset.title} has no "download" list')
    say(dataset.fields.get("source", f"downloading {dataset.title}"))
    for item in dataset.fields["download"]:
        if not (isinstance(item, dict) and {"file", "url"} <= set(item)
                and {"git_blob", "rows", "extract"} & set(item)):
            raise Failure(f'{dataset.title}: each download needs "file", "url", and "git_blob", "rows" or "extract"')
        try:
            if not _is_present(dataset.directory, item):
                _download(dataset.directory, item)
        except Failure as failure:
            if not item.get("optional"):
                raise
            say(f"going on without an optional file: {failure}")
