"""Progress on standard error, for long work on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 1.0


@contextmanager
def progress_line(
    wanted: bool, unit: str, total: int | None = None
) -> Iterator[Callable[[Callable[[], str]], None]]:
    """Gives a function that counts one more `unit` of work, with a remark that is only made
    if it is shown."""
    if not (wanted and sys.stderr is not None and sys.stderr.isatty()):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=f" {unit}", delay=_QUIET_SECONDS, leave=False) as bar:

        def advance(remark: Callable[[], str]) -> None:
            bar.set_postfix_str(remark(), refresh=False)
            bar.update()

        yield advance
