"""How much a finite domain starves a contact, and the domain that leaves it flooded."""

import math
from collections.abc import Sequence

import numpy as np

from .._numerics.grid import checked_domain
from .._physics.hertz import dry_gap
from .scaling import ScaledContact, scaled_alpha

_DISTANCES = 1 + np.geomspace(1e-3, 1e9, 200)
_SIDE_GAP_SHARE = 0.4
_OUTLET_GAP = 2
_NEARBY = (-2.0, 2.0, -1.0, 1.0)


class Surroundings:
    """The dry gap along the two axes, counted in films."""

    def __init__(self, contact: ScaledContact, film: float | None = None) -> None:
        self._contact = contact
        self._half_length = contact.effects.gap.half_length
        self.film = film or contact.estimated_film()
        zero = np.zeros_like(_DISTANCES)
        self._log_gaps = [
            np.log(dry_gap(*point, contact.ellipse) / self.film)
            for point in ((_DISTANCES, zero), (zero, _DISTANCES))
        ]
        self._log_clearances = np.log(_DISTANCES - 1)

    def reach(self, axis: int, films: float) -> float:
        """Where the gap is so many films."""
        return 1 + math.exp(np.interp(math.log(films), self._log_gaps[axis], self._log_clearances))

    def _gap(self, axis: int, distance: float) -> float:
        clearance = math.log(max(distance - 1, 1e-9))
        return math.exp(np.interp(clearance, self._log_clearances, self._log_gaps[axis]))

    def starvation(self, domain: Sequence[float]) -> float:
        """The estimated share of the flooded films that is lost on `domain`."""
        sides = [self._gap(1, abs(edge)) for edge in domain[2:] if abs(edge) < self._half_length]
        return self._starvation(self._gap(0, -domain[0]), min(sides, default=math.inf))

    def _starvation(self, inlet_gap: float, side_gap: float) -> float:
        # An edge cuts off some of the inlet's pressure rise, and the load that is carried beyond
        # it. The powers of the gap are those of the asymptotes; the rest is fitted to solutions.
        contact, inlet, side = self._contact, 1 / (1 + inlet_gap), 1 / (1 + side_gap)
        if contact.ellipse is None:
            martin_share = 0.408 * contact.speed / (self.film * contact.load)
            rise, load = 0.56 * inlet**1.25, 3.4 * martin_share**3.25 * inlet
        else:
            narrowness = 1 / contact.ellipse.ry_over_rx
            kapitza_share = (4.44 * contact.speed / contact.load) / (
                (3 + 2 * narrowness) * math.sqrt(narrowness * self.film)
            )
            rise = math.hypot(0.55 * inlet**1.25, 0.14 * narrowness**0.27 * side**1.25)
            load = (0.08 * kapitza_share + 9 * kapitza_share**5.5) * math.sqrt(inlet + 0.4 * side)
        stiffening = scaled_alpha(contact.ellipse, contact.M, contact.L)
        loss = (0.75 + 0.8 * stiffening / (stiffening + 30)) * rise + load
        return -math.expm1(-loss)

    def flooding_gap(self, starvation: float) -> float:
        """The gap at the inlet and the sides beyond which less than that is lost."""
        gap = 100.0
        while gap < 1e9 and self._starvation(gap, gap) > starvation:
            gap *= 1.5
        return gap

    def flooded_domain(self, starvation: float, largest_inlet_gap: float) -> tuple[float, ...]:
        inlet_gap = 20.0
        if self.film < 0.5 * self._contact.flooded_film():
            largest_inlet_gap = inlet_gap  # the oil fills far less of the inlet than that
        while (
            inlet_gap < largest_inlet_gap
            and self._starvation(inlet_gap, _SIDE_GAP_SHARE * inlet_gap) > starvation
        ):
            inlet_gap *= 1.1

        summits = self._highest_summit()

        def edge(axis: int, films: float) -> float:
            return max(math.ceil(16 * self.reach(axis, max(films, summits))) / 16, 1.125)

        along = (-edge(0, inlet_gap), edge(0, _OUTLET_GAP))
        side = min(edge(1, _SIDE_GAP_SHARE * inlet_gap), self._half_length)
        return along if self._contact.is_line else (*along, -side, side)

    def _highest_summit(self) -> float:
        """In films, of profiles that may touch: they do so beyond the smooth contact too."""
        effects = self._contact.effects
        if not effects.may_close:
            return 0.0
        extents = effects.gap.extents(_NEARBY[: 2 if self._contact.is_line else 4])
        return sum(one.height for one in extents if one.along < math.inf) / self.film + _OUTLET_GAP


def enclosing_domain(contact: ScaledContact, domain: object) -> tuple[float, ...]:
    bounds = checked_domain(domain, contact.is_line)
    if max(bounds[0::2]) > -1 or min(bounds[1::2]) < 1:
        raise ValueError(
            f"domain must enclose the dry contact, from -1 to 1 in Hertz semi-axes, not {bounds}"
        )
    half_length = contact.effects.gap.half_length
    if max(map(abs, bounds[2:]), default=0) > half_length * (1 + 1e-9):
        raise ValueError(
            f"domain must not reach beyond the roller's ends at Y = ±{half_length:.10g}, "
            f"as {bounds} does"
        )
    return bounds
