"""Throw-away servers on free loopback ports, each with its files in a folder that goes when it does."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg

from tests.support.machine import free_port, program, wait_for


class Process:
    """A program in a process group of its own, with its output in `log`."""

    def __init__(self, command, log, **options):
        self.command, self.log, self.options = [str(word) for word in command], Path(log), options
        self.start()

    def start(self):
        with self.log.open("ab") as log:
            self.child = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True, **self.options
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def wait_until(self, condition):
        def met():
            assert self.child.poll() is None, f"{self.command[0]} stopped:\n{self.output}"
            return condition()

        return wait_for(met)

    def signal_all(self, number):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.child.pid, number)

    def kill(self):
        if self.child.returncode is None:
            self.signal_all(signal.SIGKILL)
            self.child.wait()


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Server:
    """Started by `with`. A subclass gives its `command`, and may lay out files first."""

    stop_signal = signal.SIGTERM

    def __enter__(self):
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="wearout-server-"))
        # PostgreSQL refuses to run as root.
        self.run_as = {"user": "nobody", "cwd": self.folder} if os.geteuid() == 0 else {}
        if self.run_as:
            shutil.chown(self.folder, "nobody")
        self.process = Process(self.command(), self.folder / "log", **self.run_as)
        self.process.wait_until(self.ready)
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def ready(self):
        return listening(self.port)

    def stop(self):
        self.process.child.send_signal(signal.SIGCONT)
        self.process.child.send_signal(self.stop_signal)
        self.process.child.wait()

    def start(self):
        self.process.start()
        self.process.wait_until(self.ready)


class Redis(Server):
    def command(self):
        return [program("redis-server"), "--bind", "127.0.0.1", "--port", self.port, "--save", "", "--dir", self.folder]

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"


class PostgreSQL(Server):
    stop_signal = signal.SIGINT

    def command(self):
        on_debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
        initdb = Path(program("initdb", *on_debian)).resolve()
        data = self.folder / "data"
        create = [initdb, data, "--username=wearout", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "-N"]
        subprocess.run(create, check=True, capture_output=True, **self.run_as)
        return [initdb.with_name("postgres"), "-D", data, "-h", "127.0.0.1", "-p", self.port, "-k", "", "-F"]

    def url(self, database="postgres"):
        return f"postgresql://wearout@127.0.0.1:{self.port}/{database}"

    def ready(self):
        try:
            psycopg.connect(self.url()).close()
        except psycopg.OperationalError:
            return False
        return True

    def new_database(self):
        """The address of an empty database."""
        name = f"plant_{uuid.uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)
