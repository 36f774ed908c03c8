"""Other systems' estimates: files with one number per subquery, published or the user's own."""
import math
from dataclasses import dataclass
from pathlib import Path

from .common import Failure, say, write_json
from .prepare import Prepared, labels_hold, read_counted

OWN = "supplied by you"


@dataclass(frozen=True)
class Peer:
    label: str
    source: str  # who made it
    estimates: list[float]  # in step with the counted subqueries
    path: Path  # the same, as sspn-report reads them


def _read_numbers(path: Path) -> list[float]:
    numbers = []
    for number, line in enumerate(path.read_text(encoding="utf-8-sig", errors="replace").splitlines(), 1):
        try:
            if line.strip():
                numbers.append(float(line))
        except ValueError:
            numbers.append(math.nan)
        if numbers and not math.isfinite(numbers[-1]):
            raise Failure(f'{path}:{number}: "{line.strip()[:40]}" is not a number; expected one estimate per line')
    return numbers


def _load(prepared: Prepared, index: int, label: str, source: str, path: Path) -> Peer:
    counted = read_counted(prepared.stages.workload.output)
    numbers = _read_numbers(path)
    if len(numbers) == len(prepared.lines) != len(counted):
        numbers = [numbers[number] for number in prepared.usable]
    if len(numbers) != len(counted):
        raise Failure(f"{path} has {len(numbers)} estimates, but {prepared.stages.workload.output} has "
                      f"{len(counted)} subqueries")
    estimates = [{"estimate": number, "true_count": line.count} for number, line in zip(numbers, counted)]
    converted = write_json(prepared.stages.work / f"peer_{index}.json", {"label": label, "estimates": estimates})
    return Peer(label, source, numbers, converted)


def load(prepared: Prepared, own: list[tuple[str, Path]]) -> list[Peer]:
    peers: list[Peer] = []
    if labels_hold(prepared):
        for entry in prepared.dataset.fields.get("published", []):
            path = prepared.dataset.directory / entry["file"]
            try:
                if path.exists():
                    peers.append(_load(prepared, len(peers), entry["label"], entry["source"], path))
            except Failure as failure:
                say(f"leaving out {entry['label']}: {failure}")
    for label, path in own:
        peers.append(_load(prepared, len(peers), label, OWN, path))
    return peers
