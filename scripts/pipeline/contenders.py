"""Finds the rows of all experiments that ask to be run in PostgreSQL, and adds their times to the results."""
import hashlib
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from . import cluster, jobs
from .common import EXPERIMENTS, EXTENSION, Failure, Json, manifest_path, read_json, say, write_json
from .execution import Contender, Outcome, Query, Rows, Timer
from .experiments import Experiment, Run
from .peers import Peer
from .prepare import Prepared, read_counted

SLOWDOWN = 1.5  # of a query that is worth listing


@dataclass(frozen=True)
class Entry:
    row: Json  # of an experiment's results
    contender: Contender
    estimates: dict[int, Rows]
    estimation_seconds: float = 0  # outside PostgreSQL


def _aliases(sql: str) -> frozenset[str]:
    """Of a query with a plain FROM list, as sspn-count writes and the benchmarks have."""
    name = r'"(?:[^"]|"")*"|\w+'
    tables = re.search(rf"\bFROM\s+((?:\s|,|\.|(?!WHERE\b)(?:{name})\b|\"(?:[^\"]|\"\")*\")*)", sql, re.IGNORECASE)
    names = re.findall(rf"({name})\s*(?:,|$)", tables[1].strip() if tables else "")
    return frozenset(n[1:-1].replace('""', '"') if n.startswith('"') else n.lower() for n in names)


def _queries(prepared: Prepared) -> list[Query]:
    """A connected query is the last of its parts, which spells it with COUNT(*) and PostgreSQL's quoting."""
    parts: dict[int, list[tuple[str, frozenset[str], int]]] = {}
    for line in read_counted(prepared.parts.output):
        parts.setdefault(line.parent, []).append((line.sql, _aliases(line.sql), line.count))
    queries = [
        Query(number, found[-1][0], {aliases: count
                                     for _, aliases, count in found}) for number, found in parts.items()]
    connected = [query for query in queries if frozenset().union(*query.truth) in query.truth]
    if len(connected) < len(queries):
        say(f"leaving {len(queries) - len(connected)} cross products out of the runs in PostgreSQL")
    return connected


def _cell_entry(row: Json, run: Run, queries: list[Query]) -> Entry:
    if row["execute"] == "own":
        return Entry(row, Contender(), {})
    if row["execute"] == "truth":
        truth = {query.number: query.truth for query in queries}
        return Entry(row, Contender(injected=truth), truth)
    if row["execute"] not in ("live", "injected") or "planner" not in run.outputs:
        raise Failure(f'{row["label"]}: "execute" must be "own" or "truth", or with "estimate", "live" or "injected"')
    answers = read_json(run.outputs["planner"].output)["estimates"]
    estimates = {
        number: {frozenset(part["aliases"]): part["estimate"]
                 for part in answer["subqueries"]}
        for number, answer in enumerate(answers)}
    if row["execute"] == "live":
        if not run.model or set(row["estimate"]) - {"method"}:
            raise Failure(f'{row["label"]}: "live" needs "train", and no "estimate" setting but "method"')
        return Entry(row, Contender(run.model.output, row["estimate"].get("method", "default")), estimates)
    return Entry(row, Contender(injected=estimates), estimates,
                 sum(answers[q.number]["microseconds"] for q in queries) / 1e6)


def _peer_entry(row: Json, peer: Peer, prepared: Prepared, queries: list[Query]) -> Entry | None:
    """None unless its subqueries are those of the whole queries."""
    numbers = {called: own for own, called in enumerate(prepared.query_numbers)} if prepared.lines else None
    estimates: dict[int, Rows] = {query.number: {} for query in queries}
    for line, estimate in zip(read_counted(prepared.stages.workload.output), peer.estimates):
        estimates.get(line.parent if numbers is None else numbers.get(line.parent, -1),
                      {})[_aliases(line.sql)] = estimate
    belongs = all(estimates[query.number] and set(estimates[query.number]) <= set(query.truth) for query in queries)
    return Entry(row, Contender(injected=estimates), estimates) if belongs else None


def _cause(query: Query, estimates: Rows, outcome: Outcome, under_truth: Outcome | None) -> str:
    if under_truth and under_truth.plan == outcome.plan:
        return "PostgreSQL's cost model: it picks the same plan with true counts"
    if under_truth and under_truth.execution > outcome.execution / SLOWDOWN:
        return "PostgreSQL's cost model: true counts give another plan that is about as slow"

    def ratio(aliases: frozenset[str]) -> float:
        return max(estimates[aliases], 1) / max(query.truth[aliases], 1)

    worst = max(estimates, key=lambda aliases: max(ratio(aliases), 1 / ratio(aliases)))
    return f"the estimates: the worst, of {', '.join(sorted(worst))}, is {ratio(worst):.3g} times the truth"


def _summarise(entry: Entry, queries: list[Query], outcomes: list[Outcome], references: dict[str,
                                                                                             list[Outcome]]) -> Json:
    own, truth = references.get("own"), references.get("truth")
    slower = []
    for index, (query, outcome) in enumerate(zip(queries, outcomes)):
        before, after = own and own[index].planning + own[index].execution, outcome.planning + outcome.execution
        if before and after > SLOWDOWN * before and entry.row.get("execute") == "live":
            is_plan = own and outcome.execution > SLOWDOWN * own[index].execution
            cause = _cause(query, entry.estimates[query.number], outcome, truth[index] if truth else None)
            slower.append({
                "query": query.number + 1, "sql": query.sql, "seconds": after, "own_seconds": before,
                "cause": cause if is_plan else "planning time, in a very short query"})
    return {
        "execution": sum(outcome.execution for outcome in outcomes), "planning": sum(outcome.planning
                                                                                     for outcome in outcomes),
        "estimation": entry.estimation_seconds, "queries": len(queries), "timeouts": sum(o.timed_out for o in outcomes),
        "plans_as_under_truth": sum(a.plan == b.plan for a, b in zip(outcomes, truth or [])), "slower": slower,
        "seconds_by_query": [round(outcome.execution, 6) for outcome in outcomes]}


def _measure(prepared: Prepared, queries: list[Query], contenders: list[Contender], setup: Json) -> list[list[Outcome]]:
    """Starts a server, unless an earlier run has measured exactly this."""
    work = prepared.stages.work
    identity = read_json(manifest_path(prepared.stages.tables.output))["output"]["checksum"] + repr(setup["settings"])
    files: list[Path] = [EXTENSION, *(contender.model for contender in contenders if contender.model)]
    asked = [[contender.settings(query) for query in queries] for contender in contenders]
    state = repr(
        (identity, setup, [query.sql for query in queries], asked, [path.stat().st_mtime_ns for path in files]))
    finished = work / f"outcomes_{hashlib.sha256(state.encode()).hexdigest()[:16]}.json"
    if not finished.exists():
        jobs.run_all([prepared.stages.export()])
        with cluster.running(**setup["settings"]) as server, server.session() as session:
            server.psql(prepared.stages.export().output)
            shared = [replace(c, model=server.share(c.model)) if c.model else c for c in contenders]
            outcomes = Timer(session, setup["limits"], work / "plan_times.json", identity).measure_all(queries, shared)
        write_json(finished, {"outcomes": [[asdict(outcome) for outcome in row] for row in outcomes]})
    return [[Outcome(**outcome) for outcome in row] for row in read_json(finished)["outcomes"]]


def add_executions(prepared: Prepared, planned: list[Experiment], results: list[Json], quick: bool) -> None:
    asking = [(e, result) for e, result in zip(planned, results) if any("execute" in cell for cell, _ in e.cells)]
    if not asking:
        return
    jobs.run_all([prepared.parts])
    setup = read_json(EXPERIMENTS / "settings" / "postgres.json")
    setup["limits"] |= setup["quick_limits"] if quick else {}
    queries = _queries(prepared)[::setup["limits"]["query_step"]]
    entries: list[Entry] = []
    for experiment, result in asking:
        result["postgres"] = {"settings": setup["settings"], "limits": setup["limits"]}
        entries += [
            _cell_entry(row, runs[0], queries) for row, (_, runs) in zip(result["rows"], experiment.cells)
            if "execute" in row]
        entries += filter(None, (_peer_entry(row, peer, prepared, queries)
                                 for row, peer in zip(result["peers"], experiment.peers)))
    outcomes = _measure(prepared, queries, [entry.contender for entry in entries], setup)
    references = {entry.row.get("execute", ""): found for entry, found in zip(entries, outcomes)}
    for entry, found in zip(entries, outcomes):
        entry.row["execution"] = _summarise(entry, queries, found, references)
