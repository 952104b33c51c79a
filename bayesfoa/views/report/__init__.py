"""This package writes a result as one self-contained page, for a colleague with a minute."""

import os
from pathlib import Path

import pandas as pd

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.decisions.fairness.one_device import Check
from bayesfoa.decisions.fairness.several_devices import Checks
from bayesfoa.decisions.many.screened import screening_of
from bayesfoa.decisions.verdict.comparison import Comparison
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.views.files import replacing
from bayesfoa.views.report import fairness, many, wagers
from bayesfoa.views.report.page import Page, page_html
from bayesfoa.views.report.reproduction import Reportable, as_python

_PAGE_SUFFIXES = (".html", ".htm", ".xhtml")


def write_report(
    decision: Reportable | pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    command: str | None = None,
) -> None:
    """Write a result as one HTML file, for a reader who is no statistician.

    The page opens with the answer, one picture of why, and any warning. Then it says how sure that
    is and whether the prior matters, and folds the rest away. It makes no network request. That of
    a decision tries a panel of stock priors, and that of a comparison shows your own alone.

    Args:
        decision: A `Decision`, a `Comparison`, or what `check` or `screen` returns.
        path: The file to write. It is replaced whole, or not at all.
        title: The page's heading, such as "Blue die"; by default the question that it answers.
        command: A command line to show in place of the equivalent Python.

    Raises:
        InputError: If the result is of another kind, the name is not that of a page, or the file
            cannot be written.

    >>> import bayesfoa as bf
    >>> comparison = bf.compare_priors([140, 110], ["uniform", "almost-fair"], 1.95)
    >>> write_report(comparison, "coin.html")  # doctest: +SKIP

    See also:
        `plot`, for the same plots one at a time.
    """
    _refuse_other_formats(path)
    result = screening_of(decision) or decision
    if not isinstance(result, Reportable):
        raise InputError(
            "A report is made from what decide, compare_priors, check or screen returns: the "
            "whole result, and not a copy, a slice or a sorted frame."
        )
    if title is not None and not isinstance(title, str):
        raise InputError(f"The title must be text, not {quoted(title)}.")
    text = page_html(_page_of(result), title, command or as_python(result))
    with replacing(path) as stream:
        stream.write(text)


def _refuse_other_formats(path: str | os.PathLike[str]) -> None:
    suffix = Path(path).suffix
    if suffix[1:2].isalpha() and suffix.lower() not in _PAGE_SUFFIXES:
        raise InputError(
            f"A report is a web page, so {quoted(os.fspath(path))} would not open. End its name in "
            ".html; a browser can print that to PDF."
        )


def _page_of(result: Reportable) -> Page:
    if isinstance(result, Decision):
        return wagers.decision_page(result)
    if isinstance(result, Comparison):
        return wagers.comparison_page(result)
    if isinstance(result, Check):
        return fairness.check_page(result)
    if isinstance(result, Checks):
        return many.checks_page(result)
    return many.screening_page(result)
