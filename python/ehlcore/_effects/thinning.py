"""Shear thinning in the film, by Eyring's or Carreau's law."""

from dataclasses import dataclass
from typing import Self

from .. import _core
from .._physics.state import State
from .seams import Film, Setting


@dataclass(frozen=True)
class Thinning(Film):
    stress_scale: float
    """p_h a/Rx, over the law's own stress."""
    carreau_index: float | None = None
    """None for Eyring's law."""

    noun = "shear thinning"

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        operation = setting.operation
        if operation is None or (oil := operation.lubricant.rheology) is None:
            return None
        stress = oil.eyring_stress or oil.carreau_stress
        return cls(operation.stress_unit / stress, oil.carreau_index) if stress else None

    def for_core(self, state: State) -> _core.FilmModel:
        scale = state.share * self.stress_scale
        if self.carreau_index is None:
            return _core.eyring_film(scale)
        return _core.carreau_film(self.carreau_index, scale)

    def signature(self) -> tuple[float, ...]:
        return self.stress_scale, self.carreau_index or 0
