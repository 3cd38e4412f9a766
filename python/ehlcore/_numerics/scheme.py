"""The choice of the values on the cells' faces, which every method shares."""

from dataclasses import dataclass, replace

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
FACE_VALUES = ("mean", "integral")
AUTOMATIC = "auto"
# The automatic limiter leaves alone what bends by less than this share of itself in a cell.
_LEEWAY = 0.3


@dataclass(frozen=True)
class Scheme:
    limiter: str | None
    kappa: float
    face_value: str = "mean"
    leeway: float = 0.0
    may_close: bool = False
    """Whether it is the one for a film that may close. Then the core has its own limiter and face
    value, under which a node cannot lose more oil than it has."""

    @staticmethod
    def checked(limiter: str | None, kappa: float | None) -> "Scheme":
        usual = _USUAL_KAPPA[checks.choice("limiter", limiter, LIMITERS)]
        return Scheme(limiter, usual if kappa is None else checks.within("kappa", kappa, -1, 1))

    @staticmethod
    def for_contact(
        limiter: str | None,
        kappa: float | None,
        face_value: str,
        method: str,
        is_lenient: bool,
        may_close: bool = False,
    ) -> "Scheme":
        """To name any part of the paper's way is to choose its mean too, unless that is named.

        `is_lenient` says whether the automatic limiter may leave gentle bends alone.
        """
        checks.choice("limiter", limiter, (AUTOMATIC, *LIMITERS))
        if checks.choice("face_value", face_value, (AUTOMATIC, *FACE_VALUES)) == AUTOMATIC:
            is_papers = limiter != AUTOMATIC or kappa is not None or method != "newton"
            face_value = "mean" if is_papers else "integral"
        if (limiter, kappa, face_value) == (AUTOMATIC, None, "integral"):
            if may_close:
                return Scheme(DEFAULT_LIMITER, -1.0, face_value, _LEEWAY, may_close)
            return Scheme(DEFAULT_LIMITER, 0.0, face_value, _LEEWAY if is_lenient else 0.0)
        named = Scheme.checked(DEFAULT_LIMITER if limiter == AUTOMATIC else limiter, kappa)
        return replace(named, face_value=face_value)

    @property
    def is_papers(self) -> bool:
        """Then the grids, the steps and the error estimates are the simple ones that go with it."""
        return self.face_value == "mean"

    @property
    def face_rule(self) -> int:
        return len(FACE_VALUES) if self.may_close else FACE_VALUES.index(self.face_value)

    def for_core(self, resolution: float = 0.0) -> _core.Scheme:
        """The Jacobian follows the limiter only where relative differences exceed `resolution`."""
        limiter = len(LIMITERS) if self.may_close else LIMITERS.index(self.limiter)
        return _core.Scheme(limiter, self.kappa, resolution, self.leeway)
