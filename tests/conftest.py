import json
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from simulation.cli import main


def pytest_make_parametrize_id(val):
    """Archives hold the time of their making, and parallel workers must agree on tests' names."""
    return "bytes" if isinstance(val, bytes) else None


class Said(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def refuses(self, *words):
        """Exit 2, with one message that has all these words and nothing on standard output."""
        errors = [line for line in self.err.splitlines() if line.startswith("fairsite: error:")]
        assert (self.status, len(errors), self.out) == (2, 1, ""), self.err
        assert [word for word in words if word not in errors[0]] == [], errors[0]
        return True


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(line):
        try:
            status = main(shlex.split(line.removeprefix("fairsite ")))
        except SystemExit as stop:
            status = stop.code
        return Said(status, *capsys.readouterr())

    return call


@pytest.fixture
def write(tmp_path):
    def put(name, content):
        path = Path(tmp_path, name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return put
