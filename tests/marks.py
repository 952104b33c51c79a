"""Marks for the cases that `make test` leaves to `make test-slow`."""

import os
import shutil

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_MUST_RUN = CHROMIUM or os.environ.get("BAYESFOA_REQUIRE_BROWSER")
IN_A_BROWSER = [
    pytest.mark.slow,
    pytest.mark.skipif(not _MUST_RUN, reason="needs chromium on PATH"),
]


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)
