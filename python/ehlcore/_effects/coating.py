"""A bonded elastic layer on one body, or on each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from .. import _core
from .._numerics.gaussians import Gaussians, fitted_gaussians
from .._physics.hertz import Ellipse
from .._physics.operation import Operation
from .._physics.thermal_solid import layer_error
from .._support.checks import Floats
from .._support.errors import Doubts
from .._support.units import readable
from .heat.findings import UNKNOWN
from .layers import coated_sizes, response
from .seams import Elastic, Rows, Setting, Snapshot

# Wavenumbers, in 1/a: from far beyond the far field to the finest cells.
_LOWEST_WAVE, _HIGHEST_WAVE = 1e-4, 3e6
_WAVES_IN_A_CONTACT = np.geomspace(0.1, 1e4, 101)
_WORST_FIT = 1e-3
_DOUBTFUL_HEAT = 0.1
# The width of a Gaussian that is level on any domain.
_LEVEL = 1e12


@dataclass(frozen=True)
class Coated(Elastic):
    operation: Operation

    noun = "a coating"

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        operation = setting.operation
        return cls(operation) if operation is not None and operation.coated_bodies else None

    def response(self, wavenumber: Floats) -> Floats:
        own = self.operation
        return response(own.coated_bodies, own.reduced_modulus, wavenumber / own.units.length)

    def widening(self, load: float, radius: float) -> float:
        then, now = (
            max(coated_sizes(own.coated_bodies, own.reduced_modulus, own.units.length, own.ellipse))
            for own in (self.operation, self.operation.changed(load, radius))
        )
        return now / then

    @cached_property
    def unevenness(self) -> float:  # type: ignore[override]
        responses = self.response(np.geomspace(1, 100, 21))
        return float(responses.max() / responses.min())

    @cached_property
    def _kernel(self) -> tuple[float, Gaussians]:
        """The share that acts as a half-space, and the rest."""
        share = float(self.response(_WAVES_IN_A_CONTACT).min())
        rest = fitted_gaussians(self.response, share, _LOWEST_WAVE, _HIGHEST_WAVE)
        if not rest.error < _WORST_FIT:
            raise ValueError(
                "the moduli of a coating and of its body differ too much for their deflection to "
                "be found: check that both are in Pa"
            )
        return share, rest

    def for_core(self, ellipse: Ellipse | None) -> _core.ElasticKernel:
        share, rest = self._kernel
        if ellipse is not None:
            return _core.layered_bodies(ellipse.softness, share, rest.widths, rest.weights)
        # A line's deflection is fixed only up to a constant. A large one would fill Newton's steps
        # with changes of H0, and hide their errors. So it is measured from X = 1.
        level = np.exp(-np.minimum(0.5 / rest.widths**2, 100)) / rest.widths @ rest.weights
        widths, weights = np.append(rest.widths, _LEVEL), np.append(rest.weights, -level * _LEVEL)
        return _core.layered_bodies(1.0, share, widths, weights)

    def doubts(self, recent: Sequence[Snapshot]) -> Doubts:
        _, moment, state = recent[-1]
        if UNKNOWN not in state.carried:
            return
        own = self.operation
        length = own.changed(moment.load, moment.radius).units.length
        for name, body, sign in zip(("first", "second"), own.coated_bodies, (1, -1), strict=True):
            speed = (moment.speed + sign * moment.sliding / 2) * own.mean_speed
            if (error := layer_error(body, abs(speed), length)) > _DOUBTFUL_HEAT:
                amount = f"about {error:.0%}" if error < 1 else f"{1 + error:.2g} times"
                yield (
                    "coating",
                    f"the {name} body's coating is too thick to act as a thermal resistance alone, "
                    f"so its surface warms {amount} too much for the heat that it takes. If the "
                    "heat stays within the layer, give the layer's conductivity, density and heat "
                    "capacity to the body, and none to the coating.",
                )

    def rows(self, operation: Operation) -> Rows:
        for number, body in enumerate(operation.coated_bodies, 1):
            if (layer := body.coating) is not None:
                heat = f", {layer.conductivity:g} W/(m K)" if layer.conductivity else ""
                yield (
                    f"coating {number}",
                    f"{readable(layer.thickness, 'm')} thick, E = {readable(layer.modulus, 'Pa')}, "
                    f"Poisson's ratio {layer.poisson:g}{heat}",
                )
        yield (
            "",
            "E' and the Hertz values are those of an uncoated contact of the same size; "
            f"without coatings, E' = {readable(operation.bare_modulus, 'Pa')}",
        )

    def signature(self) -> tuple[float, ...]:
        return tuple(self.response(_WAVES_IN_A_CONTACT[::10]).tolist())
