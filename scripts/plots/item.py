"""What one experiment shows."""
from dataclasses import dataclass
from typing import Any

from .results import Table


@dataclass(frozen=True)
class Item:
    finding: str  # computed from the numbers, to set beside the paper's claim
    figure: Any = None
    table: Table | None = None
    note: str = ""  # how to read it
    listing: tuple[tuple[str, str], ...] = ()  # a sentence and its SQL, for each of some queries
