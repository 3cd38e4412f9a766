"""What any contact may have besides its load, geometry and speed."""

import math
from dataclasses import dataclass, replace
from typing import Any

from . import _checks
from ._hertz import Units
from ._plausibility import usual
from ._profile import checked_profile
from ._scaling import ScaledContact
from ._surfaces import Profiles, Surfaces, check_suits_a_line


@dataclass(frozen=True)
class Extras:
    slide_roll: float
    profiles: Profiles
    oil_layer: float | None

    @staticmethod
    def checked(slide_roll: object, profiles: object, oil_layer: object) -> "Extras":
        pair = _checks.items("profiles", profiles, 2, "(first, second), each a Profile or None")
        first, second = (checked_profile("each of profiles", profile) for profile in pair)
        return Extras(
            _checks.real("slide_roll", slide_roll),
            (first, second),
            None if oil_layer is None else _checks.positive_or_infinite("oil_layer", oil_layer),
        )

    def given(self, *names: str) -> dict[str, Any]:
        """As arguments, leaving out those at their defaults."""
        return {
            name: value
            for name, value in vars(self).items()
            if value not in (0, None, (None, None)) and name in (names or vars(self))
        }

    def check_are_in_metres(self) -> None:
        if self.oil_layer is not None and self.oil_layer < math.inf:
            usual("oil_layer", self.oil_layer, "oil layer")

    def applied_to(
        self, contact: ScaledContact, units: Units, false_curvature: float = 0.0
    ) -> ScaledContact:
        if contact.is_line:
            check_suits_a_line(self.profiles)
        return replace(
            contact,
            slide_roll=self.slide_roll,
            surfaces=Surfaces(self.profiles, units, false_curvature)
            if any(self.profiles)
            else None,
            oil_layer=self.oil_layer and self.oil_layer / units.film,
        )
