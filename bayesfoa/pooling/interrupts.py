"""This module gets Ctrl-C past PyMC, which takes it for "end this chain, and keep the rest"."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType


class _Interrupted(BaseException):
    """This stands in for KeyboardInterrupt while PyMC is on the stack."""


@contextmanager
def interruptible() -> Iterator[Callable[[], None]]:
    """End the block with KeyboardInterrupt on Ctrl-C, whatever the code inside catches.

    Call the yielded function often: it stops the work if a finaliser or compiled code
    dropped the first exception.
    """
    previous, is_interrupted = signal.getsignal(signal.SIGINT), False
    # Only the main thread gets signals, and an ignored signal must stay ignored.
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield lambda: None
        return

    def check() -> None:
        if is_interrupted:
            raise _Interrupted

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal is_interrupted
        try:
            previous(number, frame)
        except KeyboardInterrupt:
            is_interrupted = True
        check()

    signal.signal(signal.SIGINT, handle)
    try:
        yield check
    finally:
        signal.signal(signal.SIGINT, previous)
        if is_interrupted:
            raise KeyboardInterrupt from None
