"""Places, failures and files, for all the scripts."""
import json
import os
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("SSPN_BUILD", "build")
EXTENSION = BUILD / "postgres" / "sspn.so"
EXPERIMENTS = ROOT / "experiments"

Json = dict[str, Any]


class Failure(Exception):
    """Ends a run with a message for the user."""


def say(message: str) -> None:
    print(f"sspn: {message}", file=sys.stderr, flush=True)


def binary(stage: str) -> Path:
    return BUILD / "bin" / f"sspn-{stage}"


def manifest_path(path: Path) -> Path:
    return path.with_name(path.name + ".json")


def read_json(path: Path) -> Json:
    try:
        document = json.loads(path.read_bytes())
    except json.JSONDecodeError as error:
        raise Failure(f"{path}:{error.lineno}:{error.colno}: not valid JSON: {error.msg}") from error
    except UnicodeError as error:
        raise Failure(f"{path}: not UTF-8 text") from error
    if not isinstance(document, dict):
        raise Failure(f"{path}: expected a JSON object")
    return document


def write_bytes(path: Path, contents: bytes) -> Path:
    """Replaces the file in one step, and only if it differs, so that what depends on it stays fresh."""
    if not path.exists() or path.read_bytes() != contents:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
        try:
            partial.write_bytes(contents)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    return path


def write_text(path: Path, text: str) -> Path:
    return write_bytes(path, text.encode())


def write_json(path: Path, document: Json) -> Path:
    return write_text(path, json.dumps(document, indent=1, ensure_ascii=False) + "\n")
