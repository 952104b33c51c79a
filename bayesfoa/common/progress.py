"""All long work shows the same progress bar, on standard error or beneath a notebook's cell."""

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[float], None]

_SECONDS_BETWEEN_REDRAWS = 0.25
_is_silenced = ContextVar("is_silenced", default=False)


def in_notebook() -> bool:
    """Return whether this is a Jupyter kernel, without importing IPython to find out."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def wherever_watched() -> bool | None:
    """Return the `show` for work that is long enough to need a bar in a notebook too."""
    return True if in_notebook() and not _is_silenced.get() else None


def progress_bar(
    description: str, total: float | None, show: bool | None
) -> AbstractContextManager[Advance]:
    """Return a context that yields a function to advance the bar.

    With `show=None` only a terminal gets one. `show=False` also hides the bars of any work inside.
    """
    if sys.stderr is None:
        show = False
    if show is None:
        show = sys.stderr.isatty() and not _is_silenced.get()
    if not show:
        return _silence()
    if in_notebook():
        return _notebook_bar(description, total)
    return _terminal_bar(description, total)


@contextmanager
def _silence() -> Iterator[Advance]:
    was_silenced = _is_silenced.get()
    _is_silenced.set(True)
    try:
        yield lambda amount: None
    finally:
        _is_silenced.set(was_silenced)


@contextmanager
def _terminal_bar(description: str, total: float | None) -> Iterator[Advance]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(escape(description), total=total)
        yield lambda amount: progress.advance(task, amount)


@contextmanager
def _notebook_bar(description: str, total: float | None) -> Iterator[Advance]:
    """Draw plain HTML, since a widget would leave a dead output in the saved notebook."""
    display = sys.modules["IPython"].display.display
    done, drawn_at = 0.0, 0.0

    def bar() -> dict[str, str]:
        # With no value the bar pulses, as it should while a model compiles.
        filled = f' value="{done / total:.3f}"' if done and total else ""
        return {"text/html": f"{html.escape(description)} <progress{filled}></progress>"}

    def advance(amount: float) -> None:
        nonlocal done, drawn_at
        done += amount
        if time.monotonic() - drawn_at >= _SECONDS_BETWEEN_REDRAWS:
            drawn_at = time.monotonic()
            output.update(bar(), raw=True)

    output = display(bar(), raw=True, display_id=True)
    try:
        yield advance
    finally:
        output.update({"text/html": "", "text/plain": ""}, raw=True)
