"""Runs whole queries in PostgreSQL under several estimators. Each distinct plan is timed on its own, and its time is
shared by all that chose it, which saves time and keeps noise from telling equal plans apart."""
import hashlib
import re
import statistics
import time
from dataclasses import dataclass
from pathlib import Path

from .cluster import Session
from .common import Failure, Json, read_json, say, write_json

PLANNINGS = 7

Rows = dict[frozenset[str], float]  # by set of aliases


@dataclass(frozen=True)
class Query:
    number: int  # in the counted workload, from 0
    sql: str
    truth: Rows

    @property
    def count(self) -> float:
        return self.truth[max(self.truth, key=len)]


@dataclass(frozen=True)
class Contender:
    """PostgreSQL's own estimates, or a live model, or injected rows."""

    model: Path | None = None
    method: str = "default"
    injected: dict[int, Rows] | None = None  # by query

    def settings(self, query: Query) -> dict[str, str]:
        def names(aliases: frozenset[str]) -> str:
            return ",".join('"' + alias.replace('"', '""') + '"' for alias in sorted(aliases))

        rows = (self.injected or {}).get(query.number, {})
        settings = {
            "sspn.rows": ";".join(f"{names(aliases)}={value!r}" for aliases, value in rows.items()),
            "sspn.model": str(self.model or ""), "sspn.method": self.method}
        return settings | {"sspn.enabled": "on" if rows or self.model else "off"}


@dataclass(frozen=True)
class Outcome:
    plan: str
    planning: float
    execution: float
    timed_out: bool


def _plan(session: Session, query: Query, contender: Contender) -> tuple[str, float]:
    """The plan without its estimates, and the median seconds of planning."""
    session.set(contender.settings(query))
    outputs = [session.run(f"EXPLAIN (COSTS OFF, SUMMARY) {query.sql}") for _ in range(PLANNINGS)]
    seconds = statistics.median(float(re.findall(r"[\d.]+", lines[-1])[0]) / 1e3 for lines in outputs)
    return "\n".join(outputs[0][:-1]), seconds


def _run_once(session: Session, query: Query, contender: Contender) -> float | None:
    """Wall seconds, or None if it timed out."""
    session.set(contender.settings(query))
    session.run(f"EXPLAIN {query.sql}")  # a change of model is loaded here, not on the clock
    started = time.perf_counter()
    try:
        count, = session.run(query.sql)
    except TimeoutError:
        return None
    seconds = time.perf_counter() - started
    if count != query.count:
        raise Failure(f"query {query.number + 1} returned {count} in PostgreSQL, but its true count is {query.count}")
    return seconds


class Timer:
    """Keeps every plan's time in a file, so that an interrupted run resumes."""
    def __init__(self, session: Session, limits: Json, path: Path, identity: str) -> None:
        self.session, self.limits, self.path, self.identity = session, limits, path, identity
        self.times: Json = read_json(path) if path.exists() else {}
        session.set({"statement_timeout": str(round(1e3 * limits["timeout_seconds"]))})

    def _key(self, query: Query, plan: str) -> str:
        return hashlib.sha256(repr((self.identity, self.limits, query.sql, plan)).encode()).hexdigest()

    def _wants_more(self, runs: list[float | None]) -> bool:
        seconds = [run for run in runs if run is not None]
        if len(seconds) < len(runs) or len(runs) >= self.limits["most_runs"]:
            return False
        return bool(len(runs) < self.limits["fewest_runs"] or sum(seconds) < self.limits["seconds_per_plan"])

    def _time(self, query: Query, plans: dict[str, tuple[Contender, float]]) -> None:
        """The plans take turns, so that drift affects all alike. The fastest run is the one least disturbed."""
        runs: dict[str, list[float | None]] = {plan: [] for plan in plans if self._key(query, plan) not in self.times}
        while wanted := [plan for plan, done in runs.items() if self._wants_more(done)]:
            for plan in wanted:
                runs[plan].append(_run_once(self.session, query, plans[plan][0]))
        for plan, done in runs.items():
            fastest = min((run for run in done if run is not None), default=None)
            self.times[self._key(query, plan)] = fastest and max(fastest - plans[plan][1], 1e-6)
        write_json(self.path, self.times)

    def measure(self, query: Query, contenders: list[Contender]) -> list[Outcome]:
        planned = [_plan(self.session, query, contender) for contender in contenders]
        self._time(query, {plan: (contender, seconds) for contender, (plan, seconds) in zip(contenders, planned)})
        times = [self.times[self._key(query, plan)] for plan, _ in planned]
        return [
            Outcome(plan, planning, seconds or self.limits["timeout_seconds"], seconds is None)
            for (plan, planning), seconds in zip(planned, times)]

    def measure_all(self, queries: list[Query], contenders: list[Contender]) -> list[list[Outcome]]:
        """For each contender, its outcome of each query."""
        outcomes = []
        for position, query in enumerate(queries):
            if position % 10 == 0:
                say(f"PostgreSQL: query {position + 1} of {len(queries)}")
            outcomes.append(self.measure(query, contenders))
        return [[row[index] for row in outcomes] for index in range(len(contenders))]
