"""Whether the bodies' temperatures can keep up with a contact that changes."""

from ..._support.errors import Doubts
from ..seams import Snapshot
from .findings import UNKNOWN
from .materials import Materials

# A lag of this share of the rise is told, unless it is below so many kelvin.
_DOUBTFUL_SHARE, _SLIGHT_LAG = 0.1, 2.0
# In contact lengths: how deep the heat goes that sets most of a resting body's temperature.
_POINT_DEPTH, _LINE_DEPTH = 1.0, 3.0


def lag_doubts(materials: Materials, before: Snapshot, now: Snapshot) -> Doubts:
    """The bodies' heat is taken as steady in each step. In truth a surface remembers the flux for
    about half of the time that it takes to pass the contact, or at rest to conduct it away."""
    operation, moment, most = materials.operation, now.moment, now.state.grid.slabs.most
    length = operation.units.length
    depth = length * (_LINE_DEPTH if operation.ellipse is None else _POINT_DEPTH)
    for name, body, wall, sign in zip(
        ("first", "second"), materials.bodies, (-1, 0), (1, -1), strict=True
    ):
        speed = abs((moment.speed + sign * moment.sliding / 2) * operation.mean_speed)
        memory = 1 / (2 * speed / length + body.conductivity / (body.capacity * depth**2))
        then, rise = (one.state.carried[UNKNOWN][wall] for one in (before, now))
        peak = most(abs(rise - (body.temperature - materials.oil.temperature)))
        lag = min(most(abs(rise - then)) * memory / (now.time - before.time), peak)
        if lag > max(_DOUBTFUL_SHARE * peak, _SLIGHT_LAG):
            yield (
                "lag",
                f"the heat changes faster than the {name} body's surface can follow. Each step "
                f"takes the bodies' heat as steady, so that temperature may be off by {lag:.0f} K "
                "or more, and the friction with it.",
            )
