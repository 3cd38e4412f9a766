"""The list of all effects."""

from .coating import Coated
from .combination import Effects
from .declarations import Input
from .heat.thermal import Thermal
from .mixed.dry_spots import DrySpots
from .mixed.summit_contact import SummitContact
from .oil_layer import OilLayer
from .seams import Effect, Setting
from .surfaces import Surfaces
from .thinning import Thinning

EFFECTS: list[type[Effect]] = [
    Thinning,
    Thermal,
    Surfaces,
    OilLayer,
    SummitContact,
    DrySpots,
    Coated,
]


def effects_for(setting: Setting) -> Effects:
    wanted = [found for effect in EFFECTS if (found := effect.wanted(setting))]
    kinds = {type(effect) for effect in wanted}
    wanted += [one for effect in wanted for one in effect.companions() if type(one) not in kinds]
    included = tuple(other for effect in wanted for other in effect.includes)
    return Effects(*(effect for effect in wanted if not isinstance(effect, included)))


def effect_inputs() -> dict[str, Input]:
    return {one.name: one for effect in EFFECTS for one in effect.inputs}
