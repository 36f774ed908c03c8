"""A throwaway PostgreSQL server: a private Unix socket, no TCP, and never run as root."""
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg2  # type: ignore

from .common import EXTENSION, Failure

BINARIES = Path(os.environ.get("SSPN_POSTGRES_BIN", "/usr/lib/postgresql/15/bin"))
SETTINGS = {"listen_addresses": "", "fsync": "off", "shared_buffers": "2GB", "max_wal_size": "8GB", "autovacuum": "off"}
STARTUP_SECONDS = 60


@dataclass(frozen=True)
class Session:
    connection: Any

    def run(self, sql: str, *parameters: object) -> list[Any]:
        """Returns the first column of the result. Raises TimeoutError if the statement runs out of time."""
        with self.connection.cursor() as cursor:
            try:
                cursor.execute(sql, parameters or None)
            except psycopg2.extensions.QueryCanceledError as error:
                raise TimeoutError from error
            return [row[0] for row in cursor] if cursor.description else []

    def set(self, settings: dict[str, str]) -> None:
        for name, value in settings.items():
            self.run("SELECT set_config(%s, %s, false)", name, value)


@dataclass(frozen=True)
class Cluster:
    directory: Path

    @property
    def connection(self) -> str:
        return f"host={self.directory} port=5432 user=postgres dbname=postgres"

    def psql(self, script: str | Path) -> str:
        """Runs a script, or a file of one, and returns what it printed, without headers."""
        command = [str(BINARIES / "psql"), "-XqAt", "-v", "ON_ERROR_STOP=1", "-d", self.connection]
        command += ["-f", str(script) if isinstance(script, Path) else "-"]
        result = subprocess.run(command, input=str(script), text=True, capture_output=True, check=False)
        if result.returncode:
            raise Failure(f"PostgreSQL: {result.stderr.strip()}")
        return result.stdout

    @contextmanager
    def session(self) -> Iterator["Session"]:
        """A connection that has loaded the extension."""
        connection = psycopg2.connect(self.connection)
        try:
            connection.autocommit = True
            session = Session(connection)
            library = self.directory / EXTENSION.name  # never copied twice: other backends may have it mapped
            session.run(f"LOAD '{library if library.exists() else self.share(EXTENSION)}'")
            yield session
        except psycopg2.Error as error:
            raise Failure(f"PostgreSQL: {str(error).strip()}") from error
        finally:
            connection.close()

    def share(self, path: Path) -> Path:
        """Copies a file to where the server's user can read it."""
        copy = Path(shutil.copyfile(path, self.directory / path.name))
        copy.chmod(0o644)
        return copy


def _launcher(directory: Path) -> list[str]:
    """A command prefix that drops root, and has the kernel stop the server even if this process is killed."""
    prefix = ["setpriv", "--pdeathsig", "QUIT"]
    if os.geteuid() != 0:
        return prefix
    user = pwd.getpwnam("nobody")
    os.chown(directory, user.pw_uid, user.pw_gid)
    return [*prefix, f"--reuid={user.pw_uid}", f"--regid={user.pw_gid}", "--clear-groups"]


def _wait_until_ready(cluster: Cluster, server: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + STARTUP_SECONDS
    while subprocess.run([BINARIES / "pg_isready", "-q", "-d", cluster.connection], check=False).returncode:
        if server.poll() is not None or time.monotonic() > deadline:
            raise Failure(f"PostgreSQL did not start: {(cluster.directory / 'log').read_text().strip()}")
        time.sleep(0.05)


@contextmanager
def running(**settings: str) -> Iterator[Cluster]:
    """Starts a server, and always stops and removes it."""
    if not (BINARIES / "postgres").exists():
        raise Failure(f"PostgreSQL 15 is not in {BINARIES}; install postgresql-15 or set SSPN_POSTGRES_BIN")
    with tempfile.TemporaryDirectory(prefix="sspn-postgres-", dir="/tmp") as name:  # a socket's path must be short
        directory = Path(name)
        launcher = _launcher(directory)
        created = subprocess.run([
            *launcher, BINARIES / "initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C",
            "--no-sync"], cwd=directory, text=True, capture_output=True, check=False)
        if created.returncode:
            raise Failure(f"initdb failed: {created.stderr.strip()}")
        options = [word for pair in (SETTINGS | settings).items() for word in ("-c", "=".join(pair))]
        with (directory / "log").open("wb") as log:
            server = subprocess.Popen(
                [*launcher, BINARIES / "postgres", "-D", "data", "-k", name, "-p", "5432", *options], cwd=directory,
                stdout=log, stderr=log)
        try:
            _wait_until_ready(Cluster(directory), server)
            yield Cluster(directory)
        finally:
            server.send_signal(signal.SIGQUIT)
            server.wait()
