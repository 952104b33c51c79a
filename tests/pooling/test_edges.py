import signal
from contextlib import contextmanager, suppress

import pytest

import bayesfoa as bf
from bayesfoa.pooling import hierarchy
from bayesfoa.pooling.interrupts import interruptible


@pytest.fixture(autouse=True)
def usual_handler():
    """A test run in the background starts with Ctrl-C ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def steps(monkeypatch):
    """Press Ctrl-C at the sampler's 25th step."""
    taken = []

    def advance(amount):
        taken.append(amount)
        if len(taken) == 25:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(hierarchy, "progress_bar", contextmanager(lambda *_: (yield advance)))
    return taken


@pytest.mark.slow
def test_ctrl_c_stops_every_chain(steps):
    with pytest.raises(KeyboardInterrupt):
        bf.pool([[50, 50], [60, 40]], draws=20, tune=10, chains=2)
    assert len(steps) == 25
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.usefixtures("steps")
def test_ctrl_c_prints_no_fit(run):
    done = run("pool", "data/trained_tossers.csv", "--draws", 20, "--tune", 10)
    assert (done.status, done.out) == (130, "")


def test_ctrl_c_survives_being_swallowed():
    with pytest.raises(KeyboardInterrupt), interruptible(), suppress(BaseException):
        signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("counts", [[2**31, 5], [2**30, 2**30]])
def test_counts_that_pymc_would_wrap_are_refused(counts):
    with pytest.raises(bf.InputError, match="2,147,483,647"):
        bf.to_pymc("uniform", counts)
    with pytest.raises(bf.InputError, match="most trials"):
        bf.pool([counts, [5, 5]])
