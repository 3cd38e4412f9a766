"""Checks on arguments. Each error names the argument, its value and what is allowed."""

import math
import numbers
import os
from collections.abc import Collection
from functools import cache
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
AnyPath: TypeAlias = str | os.PathLike[str]
_Choice = TypeVar("_Choice")

MOST_THREADS = 1024
_FLOAT64 = np.dtype(np.float64)


def real_array(name: str, value: object) -> Floats:
    """`value` as an aligned float64 array, copied only if it is not one already."""
    if type(value) is np.ndarray and value.dtype is _FLOAT64 and value.flags.aligned:
        return value
    if getattr(value, "mask", None) is not None and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None
    is_real = array.dtype.kind in "biuf" or (
        array.dtype.kind == "O" and all(isinstance(item, numbers.Real) for item in array.flat)
    )
    if not is_real:
        found = type(value).__name__ if array.dtype.kind == "O" else array.dtype.name
        raise TypeError(f"{name} must hold real numbers, not {found}")
    return np.require(array, np.float64, "A")


def real(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


def positive(name: str, value: object) -> float:
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {number:g}")
    return number


def positive_or_infinite(name: str, value: object) -> float:
    return math.inf if isinstance(value, float) and value == math.inf else positive(name, value)


def within(name: str, value: object, low: float, high: float = math.inf) -> float:
    number = real(name, value)
    if not low <= number <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise ValueError(f"{name} must be {allowed}, not {number:g}")
    return number


def integer(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, np.integer)):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (int, np.integer, np.bool_)) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def items(name: str, value: object, count: int, form: str) -> tuple[object, ...]:
    """The `count` items of a tuple, list or array; `form` shows them in the message."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, (tuple, list)):
        raise TypeError(f"{name} must be {form}, not {value!r}")
    if len(value) != count:
        raise ValueError(f"{name} must be {form}, not {value!r}")
    return tuple(value)


def choice(name: str, value: _Choice, allowed: Collection[_Choice]) -> _Choice:
    if not (value is None or isinstance(value, str)) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return value


def set_fields(frozen: object, **checked: object) -> None:
    """Stores the checked values in a frozen dataclass."""
    for name, value in checked.items():
        object.__setattr__(frozen, name, value)


def thread_count(threads: object) -> int:
    """The count as the core takes it, with 0 for the default."""
    if threads is None:
        return 0
    count = integer("threads", threads, 1)
    if count > MOST_THREADS:
        raise ValueError(f"threads must be at most {MOST_THREADS}, not {count}")
    return count


def fits_in_memory(what: str, size: float) -> None:
    """Refuses work that needs `size` bytes, if the machine or the container has less."""
    if size < 2**28:
        return
    available = memory_size()
    if size > available:
        raise ValueError(
            f"{what} needs about {size / 1e9:.3g} GB of memory, "
            f"but this machine has {available / 1e9:.3g} GB"
        )


@cache
def memory_size() -> int:
    from pathlib import Path

    size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    try:
        return min(size, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return size
