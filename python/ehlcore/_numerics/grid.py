"""Grids, and moving fields between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import _core
from .._support import checks
from .._support.checks import Floats, Mask
from .axis import Axis
from .ranks import Ranks
from .slabs import Slabs

_FEWEST_COLUMNS_A_RANK = 8
# On fewer, the messages take longer than the work that they share.
_FEWEST_NODES_WORTH_DIVIDING = 20_000


@dataclass(frozen=True)
class Grid:
    """Fields on it are indexed [y, x]. A line has one row, a mirrored grid those with y >= 0.

    On a divided grid they hold this rank's columns and their ghosts. What depends on other columns
    is then collective, and is found through `slabs`.
    """

    x: Axis
    y: Axis | None = None
    may_mirror: bool = True
    shared_by: Ranks | None = None

    @staticmethod
    def spanning(
        domain: Sequence[float],
        cells: Sequence[int],
        may_mirror: bool,
        shared_by: Ranks | None = None,
    ) -> "Grid":
        x, *y = map(Axis, domain[0::2], domain[1::2], cells)
        return Grid(x, y[0] if y else None, may_mirror, shared_by)

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self.x,) if self.y is None else (self.x, self.y)

    @cached_property
    def cells(self) -> tuple[int, ...]:
        """As users see them, like `domain`."""
        return tuple(axis.shown.cells for axis in self.axes)

    @property
    def domain(self) -> tuple[float, ...]:
        return tuple(edge for axis in self.axes for edge in (axis.shown.low, axis.shown.high))

    @cached_property
    def is_stretched(self) -> bool:
        return any(axis.far is not None for axis in self.axes)

    @cached_property
    def shown(self) -> "Grid":
        """The uniform grid on which users get its fields."""
        return (
            replace(self, x=self.x.shown, y=self.y and self.y.shown) if self.is_stretched else self
        )

    @cached_property
    def shown_nodes(self) -> tuple[slice, slice]:
        """Its own rows and columns that span `shown`."""
        if not self.is_stretched:
            return slice(None), slice(None)
        rows, columns = (
            slice(
                max(int(np.searchsorted(own, part[0] + 1e-9)) - 1, 0),
                int(np.searchsorted(own, part[-1] - 1e-9)) + 1,
            )
            for own, part in (
                (self.rows, self.shown.domain[2:] or (0, 0)),
                (self.all_columns, self.shown.domain[:2]),
            )
        )
        first = self.slabs.held.start
        return rows, slice(max(columns.start - first, 0), max(columns.stop - first, 0))

    @property
    def mirrored(self) -> bool:
        y = self.y
        return self.may_mirror and y is not None and y.low == -y.high and y.cells % 2 == 0

    @cached_property
    def slabs(self) -> Slabs:
        """Each rank has all of a line, or of a grid that has or shows too few columns."""
        ranks = None if self.y is None else self.shared_by
        if ranks and min(self.x.count - 1, self.cells[0]) < _FEWEST_COLUMNS_A_RANK * ranks.size:
            ranks = None
        return Slabs(self.x.count, ranks)

    def whole_if_small(self) -> "Grid":
        is_small = self.shared_by and self.x.count * self.shape[0] < _FEWEST_NODES_WORTH_DIVIDING
        return replace(self, shared_by=None) if is_small else self

    def integral(self, field: Floats) -> float:
        """Over X and Y of a uniform grid."""
        area = math.prod(axis.spacing for axis in self.axes)
        return self.slabs.added(area * float(self.unfolded(field).sum()))

    def place_of_least(self, field: Floats, is_symmetric: bool) -> tuple[float, ...]:
        j, i = np.unravel_index(field.argmin(), field.shape)
        largest = self.slabs.largest
        is_here = -field[j, i] == largest(-float(field[j, i]))[0]
        x = largest(float(self.columns[i]) if is_here else -math.inf)[0]
        y = largest(float(self.rows[j]) if is_here and self.columns[i] == x else -math.inf)[0]
        if self.y is None:
            return (x,)
        return x, abs(y) if is_symmetric and self.y.low == -self.y.high else y

    def at(self, field: Floats, x: float) -> float:
        """The value at `x` on the centre line."""
        return float(self.sample(field, np.array([x]), np.zeros(1)).item())

    @property
    def shape(self) -> tuple[int, int]:
        rows = 1 if self.y is None else self.y.count // 2 + 1 if self.mirrored else self.y.count
        return rows, self.slabs.held.stop - self.slabs.held.start

    @cached_property
    def rows(self) -> Floats:
        return np.zeros(1) if self.y is None else self.y.nodes()[-self.shape[0] :]

    @cached_property
    def all_columns(self) -> Floats:
        """Those of every rank."""
        return self.x.nodes()

    @cached_property
    def columns(self) -> Floats:
        return self.slabs.held_part(self.all_columns)

    def for_core(self, aspect: float, face_rule: int = 0) -> _core.Grid:
        """The core measures y in the unit of x. `aspect` is this grid's unit of y in that of x."""
        ny, nx = self.shape
        hy = 1.0 if self.y is None else self.y.spacing * aspect
        return _core.Grid(ny, nx, hy, self.x.spacing, self.mirrored, face_rule)

    def stretch_for_core(self) -> tuple[_core.Axis, _core.Axis] | None:
        if not self.is_stretched:
            return None
        along = _core.Axis(self.all_columns / self.x.spacing, self.x.first, self.x.last)
        if (y := self.y) is None:
            return along, _core.Axis(self.rows, 0, 0)
        core = (0, y.last - y.count // 2) if self.mirrored else (y.first, y.last)
        return along, _core.Axis(self.rows / y.spacing, *core)

    def with_cells(self, counts: Sequence[int]) -> "Grid":
        """In its core."""
        x, *y = (replace(axis, cells=n) for axis, n in zip(self.axes, counts, strict=True))
        return replace(self, x=x, y=y[0] if y else None)

    def refined(self, factor: int) -> "Grid":
        return self.with_cells([factor * axis.cells for axis in self.axes])

    def with_spacings(self, widths: Sequence[float]) -> "Grid":
        """Or a little less. Across, it has an even number of cells, to keep the mirror."""
        return self.with_cells(
            [
                step * math.ceil((axis.high - axis.low) / (step * width))
                for axis, width, step in zip(self.axes, widths, (1, 2), strict=False)
            ]
        )

    @property
    def size(self) -> int:
        """The number of its nodes, counting mirror images and those of all ranks."""
        return math.prod(axis.count for axis in self.axes)

    def reflected(self) -> "Grid":
        """In x = 0."""
        ranks = self.shared_by
        return replace(self, x=self.x.reflected(), shared_by=ranks and ranks.reversed())

    def coarsened(self) -> "Grid":
        """About half as many cells each way; across, an even number, to keep the mirror."""
        x = replace(self.x, cells=math.ceil(self.x.cells / 2))
        if self.y is None:
            return replace(self, x=x)
        return replace(self, x=x, y=replace(self.y, cells=2 * math.ceil(self.y.cells / 4)))

    def without_edge(self, field: Floats) -> Floats:
        """Sets the field to zero on the edge of the domain, in place."""
        field[:, self.slabs.indices(0, -1)] = 0
        if self.y is not None:
            field[[-1] if self.mirrored else [0, -1]] = 0
        return field

    @cached_property
    def is_edge(self) -> Mask:
        is_edge: Mask = self.without_edge(np.ones(self.shape)) == 0
        return is_edge

    def unfolded(self, field: Floats) -> Floats:
        """The field as users see it: on both sides of the axis, and without ghosts."""
        if self.y is None:
            return field.reshape(*field.shape[:-2], -1)
        field = self.slabs.own_part(field)
        return np.concatenate([field[..., :0:-1, :], field], axis=-2) if self.mirrored else field

    def sample(self, field: Floats, x: Floats, y: Floats, threads: int = 1) -> Floats:
        """Interpolates linearly to the rows `y` and columns `x`; beyond the edge it is level."""
        across = np.zeros(1)
        if self.y is not None:
            across = _places(np.abs(y) if self.mirrored else y, self.rows, self.y)
        field, along = self.slabs.covering(field, _places(x, self.all_columns, self.x))
        return _core.interpolate(field, across, along, threads)

    def __str__(self) -> str:
        return " x ".join(map(str, self.cells)) + " cells"


def _places(points: Floats, nodes: Floats, axis: Axis) -> Floats:
    """Counted in nodes from the first."""
    if axis.far is None:
        return (points - float(nodes[0])) / axis.spacing
    return np.interp(points, nodes, np.arange(len(nodes)))


def reflection(field: Floats) -> Floats:
    """The same field on the reflected grid."""
    return np.ascontiguousarray(field[..., ::-1])


def checked_domain(domain: object, is_line: bool) -> tuple[float, ...]:
    names = ("x_min", "x_max") if is_line else ("x_min", "x_max", "y_min", "y_max")
    values = checks.items("domain", domain, len(names), f"({', '.join(names)})")
    bounds = tuple(
        checks.within(f"the domain's {name}", value, -1e9, 1e9)
        for name, value in zip(names, values, strict=True)
    )
    if any(low >= high for low, high in zip(bounds[0::2], bounds[1::2], strict=True)):
        raise ValueError(f"domain must have each minimum below its maximum, not {bounds}")
    return bounds


def checked_cells(cells: object, is_line: bool, fewest: int) -> tuple[int, ...]:
    axes = 1 if is_line else 2
    if isinstance(cells, (tuple, list)) or getattr(cells, "ndim", 0) > 0:
        counts = checks.items("cells", cells, axes, "one number" + " or (nx, ny)" * (not is_line))
    else:
        counts = (cells,) * axes
    return tuple(checks.integer("cells", count, fewest) for count in counts)
