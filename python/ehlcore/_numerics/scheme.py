"""The choice of convection scheme, which every method shares."""

from dataclasses import dataclass

from .. import _core
from .._support import checks

# In the order of the core's enumeration, each with the κ that it has unless told otherwise.
_USUAL_KAPPA: dict[str | None, float] = {
    None: -1.0,
    "minmod": 0.0,
    "van_leer": 0.0,
    "van_albada": 0.0,
    "koren": 1 / 3,
    "superbee": 0.0,
}
LIMITERS = tuple(_USUAL_KAPPA)
DEFAULT_LIMITER = "van_albada"


@dataclass(frozen=True)
class Scheme:
    limiter: str | None
    kappa: float

    @staticmethod
    def checked(limiter: str | None, kappa: float | None) -> "Scheme":
        usual = _USUAL_KAPPA[checks.choice("limiter", limiter, LIMITERS)]
        return Scheme(limiter, usual if kappa is None else checks.within("kappa", kappa, -1, 1))

    def for_core(self, resolution: float = 0.0) -> _core.Scheme:
        """The Jacobian follows the limiter only where relative differences exceed `resolution`."""
        return _core.Scheme(LIMITERS.index(self.limiter), self.kappa, resolution)
