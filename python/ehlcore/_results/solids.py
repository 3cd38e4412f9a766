"""Doubts about bodies that are not the elastic half-spaces that they are taken for."""

import math

from .._contact.contacts import Contact, model_of
from .._physics.bodies import Body
from .._physics.state import Moment
from .._support.errors import Doubts
from .._support.units import readable
from .data import SolutionData, as_solved, details_of, moment_of

# The highest Hertz pressure that any steel bearing is rated for at rest, in Pa.
_HIGHEST_RATING = 4.6e9
# Over E'. Hardened steel's hardness is about this, and few solids bear more, except rubber.
_HARDNESS, _STIFFEST_RUBBER = 0.03, 2e8
_WIDEST_SHARE_OF_A_RADIUS = 0.5


def solid_doubts(solution: SolutionData) -> Doubts:
    """A profile that gives way at the hardness has no elastic peak to doubt."""
    peak = details_of(solution).peak
    if as_solved(solution).effects.may_close:
        peak = min(peak, 1.0)
    return body_doubts(solution.contact, moment_of(solution), peak)


def body_doubts(contact: Contact, moment: Moment, P: float) -> Doubts:
    """`P` is the largest."""
    recipe, operation, scaled = model_of(contact)
    if operation is None:
        return
    units, modulus = operation.units, operation.reduced_modulus
    size = math.pow(moment.load * moment.radius, 1 / 2 if scaled.is_line else 1 / 3)
    hertz, peak = units.pressure * size / moment.radius, units.pressure * P
    hardness = (
        _HARDNESS * modulus
        if min(modulus, operation.surface_modulus) > _STIFFEST_RUBBER
        else math.inf
    )
    if peak > hardness or min(peak, hertz) > _HIGHEST_RATING:
        limit = (
            f"far past yield: a hard material this stiff bears about {readable(hardness, 'Pa')}"
            if peak > hardness
            else "past yield: that dents even bearing steel"
        )
        advice = (
            " The shortest waves of a profile cause most of it. If it was measured, remove those "
            "that running-in would flatten, with s_filter."
        ) * (not scaled.effects.gap.is_smooth and peak > 1.5 * hertz)
        yield (
            "yield",
            f"the pressure reaches {readable(peak, 'Pa')}, which is {limit}. The model is "
            f"elastic, so the real one is lower.{advice}",
        )

    bodies = [value for value in recipe.arguments.values() if isinstance(value, Body)]
    along = [body.rx for body in bodies] or [operation.radius * moment.radius]
    across = [body.ry or body.rx for body in bodies] or [recipe.arguments.get("ry", math.inf)]
    for half_width, radii in ((units.length, along), (units.width, across))[
        : 1 if scaled.is_line else 2
    ]:
        radius = min(map(abs, radii))
        if size * half_width > _WIDEST_SHARE_OF_A_RADIUS * radius:
            yield (
                "size",
                (
                    f"the contact reaches {readable(size * half_width, 'm')} from its centre, "
                    "which is not "
                    f"small beside a body's radius of {readable(radius, 'm')}. The bodies are "
                    "taken as "
                    "half-spaces, so the contact's size, pressure and film are wrong."
                ),
            )
            return
