import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full and sh")
DECIDE = "decide --counts heads=140,tails=110 --odds 1.95"


def shell(line):
    command = ["sh", "-c", f'exec "$0" -m bayesfoa {line}', sys.executable]
    return subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])


@pytest.mark.parametrize(
    "line", [f"{DECIDE} >/dev/full", "--help >/dev/full", f"{DECIDE} --json >&-"]
)
def test_output_that_cannot_be_written_is_a_one_line_error(line):
    done = shell(line)
    assert done.returncode == 1
    assert done.stderr.startswith("Error: ")
    assert done.stderr.count("\n") == 1


def test_notes_stay_out_of_json_when_standard_error_is_closed():
    done = shell("decide data/kerrich_coin.csv --odds 1.95 --json 2>&-")
    assert done.returncode == 0
    assert "verdict" in json.loads(done.stdout)


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_bad_input_keeps_its_status_without_standard_error(redirection):
    done = shell(f"decide missing.csv --odds 1.95 {redirection}")
    assert (done.returncode, done.stdout) == (2, "")


def test_running_out_of_memory_is_a_plain_error(run, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("bayesfoa.tallies.doubts.repeats.copied_steps", exhausted)
    done = run("check", "example:same_side_over_time")
    assert done.status == 2
    assert "not enough memory" in done.err
