"""A data set's JSON file, and what of it is on this machine."""
import os
import re
from dataclasses import dataclass
from pathlib import Path

from .common import EXPERIMENTS, ROOT, Failure, Json, read_json

FIELDS: dict[str, type] = {
    "title": str, "directory": str, "data": str, "schema": str, "tables": dict, "ingest": dict, "joins_from": str,
    "queries": str, "subqueries": str, "source": str, "published": list, "download": list, "stand_in": dict, }


@dataclass(frozen=True)
class Dataset:
    name: str
    directory: Path
    fields: Json

    @property
    def title(self) -> str:
        return str(self.fields.get("title", self.name))

    @property
    def data(self) -> Path:
        return self.directory / str(self.fields.get("data", "csv"))

    def file(self, field: str) -> Path | None:
        """The file that a field names, if it is there."""
        path = self.directory / self.fields[field] if field in self.fields else None
        return path if path and path.is_file() else None

    def absent_tables(self) -> list[str]:
        names = [file.name.lower() for file in self.data.iterdir()] if self.data.is_dir() else []
        present = {re.sub(r"\.(csv|tsv|txt)(\.gz)?$", "", name) for name in names}
        return [table for table in self.fields.get("tables", {}) if table.lower() not in present]

    def has_data(self) -> bool:
        described = self.fields.get("tables")
        return self.data.is_dir() and (not described or len(self.absent_tables()) < len(described))

    def ddl(self, absent: list[str]) -> str:
        """The described tables, but for the absent ones, as SQL."""
        return "".join(f"CREATE TABLE {table} ({', '.join(f'{column} {kind}' for column, kind in columns.items())});\n"
                       for table, columns in self.fields["tables"].items() if table not in absent)


def known_names() -> list[str]:
    return sorted(path.stem for path in (EXPERIMENTS / "datasets").glob("*.json"))


def load(argument: str) -> Dataset:
    """Takes the name of a data set that sspn knows, or the path of a JSON file."""
    is_own = argument.endswith(".json")
    path = Path(argument).resolve() if is_own else EXPERIMENTS / "datasets" / f"{argument}.json"
    if not path.is_file():
        raise Failure(f"no data set {argument}; give one of {', '.join(known_names())}, or the path of a JSON file")
    fields = read_json(path)
    for name, value in fields.items():
        if name not in FIELDS:
            raise Failure(f'{path}: unknown field "{name}"; the fields are {", ".join(FIELDS)}')
        if not isinstance(value, FIELDS[name]):
            raise Failure(f'{path}: "{name}" must be a JSON {FIELDS[name].__name__.replace("dict", "object")}')
    if not all(isinstance(columns, dict) for columns in fields.get("tables", {}).values()):
        raise Failure(f'{path}: "tables" must give each table an object of column names and SQL types')
    for entry in fields.get("published", []):
        if "subqueries" not in fields or not isinstance(entry, dict) or {"label", "source", "file"} - set(entry):
            raise Failure(f'{path}: "published" needs "subqueries", and a "label", "source" and "file" in each entry')
    home = path.parent if is_own else Path(os.environ.get("SSPN_DATA") or ROOT / "data") / path.stem
    dataset = Dataset(path.stem, (home / fields.get("directory", "")).resolve(), fields)
    for name in ("schema", "joins_from", "queries", "subqueries"):
        if is_own and "download" not in fields and name in fields and not dataset.file(name):
            raise Failure(f'{path}: "{name}": there is no file {dataset.directory / fields[name]}')
    return dataset
