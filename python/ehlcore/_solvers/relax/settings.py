"""The settings of the paper's relaxation methods."""

from dataclasses import dataclass
from typing import Literal

from ..._support import checks
from ..._support.naming import public

_USUAL_SWITCH = {"eps/h": 0.6, "eps/h2": 0.3}


@public
@dataclass(frozen=True, kw_only=True)
class Relaxation:
    """Settings for `solve` with the methods "Lhs1", "Lhs2", "Ls4" and "Ls5".

    switch_measure: what the hybrid methods compare with `switch`: the paper's ε/h, or ε/h².
    switch: nodes at or below it are distributive. By default 0.6 for "eps/h", 0.3 for "eps/h2".
    accelerate: whether the sweeps run inside multigrid cycles with Anderson's acceleration, or
        plainly on one grid at a time.
    omega: the under-relaxation of the plain nodes.
    distributive_omega: that of the distributive nodes.
    load_gain: the c of the update H0 -= c (load - ∫P). By default 0.05 for a hybrid, and
        0.01 for "Ls4" and "Ls5", whose pressure is slower to follow.
    max_iterations: on each grid. By default 200 cycles, or 100,000 plain iterations.
    """

    switch_measure: Literal["eps/h", "eps/h2"] = "eps/h"
    switch: float | None = None
    accelerate: bool = True
    omega: float = 0.8
    distributive_omega: float = 0.5
    load_gain: float | None = None
    max_iterations: int | None = None

    def __post_init__(self) -> None:
        checks.choice("switch_measure", self.switch_measure, _USUAL_SWITCH)
        checks.flag("accelerate", self.accelerate)
        if self.switch is not None:
            checks.within("switch", self.switch, 0)
        if self.max_iterations is not None:
            checks.integer("max_iterations", self.max_iterations, 1)
        for name in ("omega", "distributive_omega"):
            checks.within(name, checks.positive(name, getattr(self, name)), 0, 2)
        if self.load_gain is not None:
            checks.positive("load_gain", self.load_gain)


def switching_epsilon(settings: Relaxation, spacing: float) -> float:
    """The ε at which a grid with this largest spacing changes from one splitting to the other."""
    switch = _USUAL_SWITCH[settings.switch_measure] if settings.switch is None else settings.switch
    return switch * (spacing if settings.switch_measure == "eps/h" else spacing**2)
