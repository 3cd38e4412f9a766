"""An effect that exists only in the tests."""

from dataclasses import dataclass

import numpy as np

from ehlcore._effects.declarations import Field, Scalar
from ehlcore._effects.seams import Solid, Touch


@dataclass(frozen=True)
class Summits(Solid):
    """Their pressure falls off with the gap."""

    height: float

    noun = "a layer of summits"
    scalars = (Scalar("summit_load", "N", line_unit="N/m"),)
    fields = (Field("summit_P"),)

    @classmethod
    def wanted(cls, setting):
        roughness = setting.operation and setting.operation.roughness
        return cls(roughness / setting.units.film) if roughness else None

    def touch(self, H, threads=1):
        pressure = 2 * np.exp(-H / self.height)
        return Touch(pressure, -pressure / self.height, H, np.ones_like(H))

    def results(self, state, operation):
        pressure = state.grid.without_edge(self.touch(state.H).pressure)
        share = state.grid.integral(pressure) / state.grid.integral(pressure + state.P)
        return {"summit_P": pressure, "summit_load": share * operation.load}
