"""A solution's results, for people and as plain values."""

import math
from collections.abc import Iterator

from ._bodies import Body
from ._heating import sliding_heating
from ._lubricant import Lubricant, TabulatedLubricant, roelands_index
from ._operation import Operation
from ._quantities import readable
from ._scaling import ScaledContact
from ._solution import Solution
from ._surfaces import shapes_of

_SCALARS = (
    "Hc",
    "Hm",
    "central_film",
    "minimum_film",
    "max_pressure",
    "lambda_ratio",
    "minimum_at",
    "converged",
    "grid_error",
    "domain_error",
    "cells",
    "domain",
    "time",
)
_FRICTION = ("friction_coefficient", "power_loss")
_STATIC_LIMIT_OF_STEEL = 4e9
_Rows = Iterator[tuple[str, str]]


def scalars(solution: Solution, wants_friction: bool = False) -> dict[str, object]:
    """A value that is not known is None. So is a friction that would warn, unless it is wanted."""
    values = {
        name: getattr(solution.contact, name) for name in ("M", "L", "hertz_pressure", "semi_axes")
    }
    values |= {name: getattr(solution, name) for name in _SCALARS}
    is_withheld = (
        not wants_friction and solution._defers_friction and any(sliding_heating(solution))
    )
    values |= {name: None if is_withheld else getattr(solution, name) for name in _FRICTION}
    return {name: None if value == math.inf else value for name, value in values.items()}


def headline(solution: Solution) -> str:
    contact, ellipse = solution.contact, solution.contact._scaled.ellipse
    kind = "Line" if ellipse is None else "Point"
    shape = "" if ellipse is None or ellipse.aspect == 1 else f", Ry/Rx = {ellipse.ry_over_rx:.4g}"
    if contact._scaled.half_length < math.inf:
        kind, shape = "Roller", ""
    return f"{kind} contact, M = {contact.M:.4g}, L = {contact.L:.4g}{shape}"


def time_of(solution: Solution) -> str:
    time = solution.time or 0.0
    return (
        f"T = {time:.5g}" if solution.contact._operation is None else f"t = {readable(time, 's')}"
    )


def summary(solution: Solution) -> str:
    operation = solution.contact._operation
    status = "converged" if solution.converged else "NOT CONVERGED"
    if solution.time is not None:
        status += f", at {time_of(solution)}"
    results = _scaled_results(solution) if operation is None else _results(solution, operation)
    sections = {f"{headline(solution)}: {status}": [*results, *_accuracy(solution)]}
    if operation is not None:
        title = "Solved for" if solution.time is None else "The contact's own conditions"
        sections[title] = [*_inputs(solution, operation), *_groups(solution, operation)]
    return "\n".join(
        "\n".join([title, *(f"  {name:16}{text}" for name, text in rows)])
        for title, rows in sections.items()
    )


def _scaled_results(s: Solution) -> _Rows:
    yield "central film", f"Hc = {s.Hc:.5g}"
    place = ", ".join(
        f"{name} = {value:.3g}" for name, value in zip("XY", s.minimum_at, strict=False)
    )
    yield "minimum film", f"Hm = {s.Hm:.5g}, {_region(s)}{place}"
    yield "peak pressure", f"P = {s._peak:.4g}"


def _results(s: Solution, operation: Operation) -> _Rows:
    units = operation.units
    for name, symbol, H, fit in zip(
        ("central film", "minimum film"), ("Hc", "Hm"), (s.Hc, s.Hm), operation.fits, strict=True
    ):
        fitted = (
            f"{fit.name} fit: {readable(fit.film * operation.radius, 'm')}"
            if fit.film and _is_classical(s)
            else ""
        )
        yield name, f"{readable(H * units.film, 'm'):11}{f'{symbol} = {H:.5g}':17}{fitted}".rstrip()
    axes = zip("xy", s.minimum_at, (units.length, units.width), strict=False)
    place = ", ".join(f"{name} = {readable(value * unit, 'm')}" for name, value, unit in axes)
    yield "minimum is", f"{_region(s)}{place}"
    yield "peak pressure", f"{readable(s._peak * units.pressure, 'Pa'):11}P = {s._peak:.4g}"
    if (ratio := s.lambda_ratio) is not None and operation.roughness:
        regime = "full film" if ratio >= 3 else "mixed" if ratio >= 1 else "boundary"
        roughness = readable(operation.roughness, "m")
        yield "Lambda ratio", f"{ratio:<11.3g}{regime} lubrication; combined Rq = {roughness}"
    if (s._moment.sliding or operation.lubricant.rheology is not None) and s._friction:
        power = readable(s._friction.power_loss, "W/m" if s.Y is None else "W")
        yield "friction", f"{s._friction.coefficient:<11.4g}power loss {power}"
        yield from (("", message) for _, message in sliding_heating(s) if s._defers_friction)


def _is_classical(s: Solution) -> bool:
    return s.contact._scaled.is_plain and s.time is None


def _region(s: Solution) -> str:
    if not _is_classical(s):
        return "at "
    is_aside = len(s.minimum_at) > 1 and abs(s.minimum_at[1]) > 0.2
    return "in the side lobes: " if is_aside else "towards the outlet: "


def _accuracy(s: Solution) -> _Rows:
    error = f"about {s.grid_error:.2%}" if math.isfinite(s.grid_error) else "unknown"
    yield "grid error", f"{error}, on {' x '.join(map(str, s.cells))} cells"
    edges = ", ".join(f"{edge:.4g}" for edge in s.domain)
    yield "domain error", f"about {s.domain_error:.2%}, on ({edges})"


def _inputs(s: Solution, operation: Operation) -> _Rows:
    ellipse, modulus, speed = operation.ellipse, operation.reduced_modulus, operation.mean_speed
    yield "load", readable(operation.load, "N/m" if ellipse is None else "N")
    bodies = (value for value in s.contact._recipe.arguments.values() if isinstance(value, Body))
    for number, body in enumerate(bodies, 1):
        yield f"body {number}", _describe_body(body, ellipse is None)
    radii = f"R = {readable(operation.radius, 'm')}"
    if ellipse is not None:
        across = readable(operation.radius * ellipse.ry_over_rx, "m")
        name = "Ry" if s.contact._scaled.half_length == math.inf else "Ry of the scaling"
        radii = f"Rx = {readable(operation.radius, 'm')}, {name} = {across}"
    yield "reduced radius", f"{radii} (radius, not diameter; 1/R = 1/R1 + 1/R2)"
    yield "modulus", f"E' = {readable(modulus, 'Pa')} (E* = E'/2 = {readable(modulus / 2, 'Pa')})"
    yield "mean speed", f"(u1 + u2)/2 = {speed:.4g} m/s (the sum u1 + u2 is {2 * speed:.4g} m/s)"
    yield from _describe_lubricant(operation.lubricant)
    yield from _extras(s.contact._scaled, operation)


def _extras(contact: ScaledContact, operation: Operation) -> _Rows:
    if contact.slide_roll:
        yield "slide-roll", f"(u1 - u2) over the mean speed = {contact.slide_roll:.4g}"
    if contact.oil_layer is not None:
        layer = contact.oil_layer * operation.units.film
        yield (
            "oil layer",
            f"{'flooded' if layer == math.inf else readable(layer, 'm')}; mass is conserved",
        )
    for body, shape in () if contact.surfaces is None else shapes_of(contact.surfaces.profiles):
        yield f"profile {body + 1}", repr(shape)


def _describe_body(body: Body, is_line: bool) -> str:
    radii = [body.rx] if is_line or body.ry in (None, body.rx) else [body.rx, body.ry or body.rx]
    shape = " by ".join("flat" if math.isinf(r) else f"radius {readable(r, 'm')}" for r in radii)
    material = f"E = {readable(body.modulus, 'Pa')}, Poisson's ratio {body.poisson:g}"
    return f"{shape}, {material}, {body.speed:.4g} m/s"


def _describe_lubricant(oil: Lubricant) -> _Rows:
    law = (
        "own functions" if isinstance(oil, TabulatedLubricant) else f"z = {roelands_index(oil):.3g}"
    )
    density = "compressible" if oil.compressible else "incompressible"
    viscosity = f"{oil.viscosity * 1e3:.5g} mPa s"
    yield "lubricant", f"{viscosity}, alpha = {oil.alpha * 1e9:.3g} 1/GPa, {law}, {density}"
    if oil._origin:
        yield "", oil._origin
    if oil.rheology is not None:
        given = {name: value for name, value in vars(oil.rheology).items() if value is not None}
        yield (
            "rheology",
            ", ".join(
                f"{name} = {readable(value, 'Pa') if name.endswith('stress') else value}"
                for name, value in given.items()
            ),
        )


def _groups(s: Solution, operation: Operation) -> _Rows:
    units = operation.units
    size = f"half-width a = {readable(units.length, 'm')}"
    if operation.ellipse is not None:
        size = f"semi-axes a = {readable(units.length, 'm')}, b = {readable(units.width, 'm')}"
    yield "Hertz", f"p_h = {readable(units.pressure, 'Pa')}, {size}"
    if units.pressure > _STATIC_LIMIT_OF_STEEL:
        yield "", "that is enough to dent bearing steel, but the model is elastic"
    yield "Moes", f"M = {s.contact.M:.4g}, L = {s.contact.L:.4g}"
    groups = ", ".join(
        f"{name} = {value:.4g}" for name, value in zip("UGW", operation.groups, strict=True)
    )
    yield (
        "Hamrock-Dowson",
        groups + (f", k = {operation.ellipse.aspect:.4g}" if operation.ellipse else ""),
    )
