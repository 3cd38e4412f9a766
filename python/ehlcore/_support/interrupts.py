"""Holds Ctrl-C back, for ranks that would hang the rest if they left on their own."""

from collections.abc import Iterator
from contextlib import contextmanager

_received: list[int] = []


def is_interrupted() -> bool:
    return bool(_received)


def check_interrupt() -> None:
    if _received:
        raise KeyboardInterrupt


@contextmanager
def postponed_interrupts() -> Iterator[None]:
    """Ctrl-C raises only where it is checked for, or at the end of the outermost block."""
    import signal  # only here, since it and threading are a third of the package's import time
    import threading

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda number, _: _received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        was_interrupted = is_interrupted()
        _received.clear()
    if was_interrupted:
        raise KeyboardInterrupt
