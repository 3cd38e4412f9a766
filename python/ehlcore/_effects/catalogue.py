"""The list of all effects."""

from .combination import Effects
from .declarations import Input
from .oil_layer import OilLayer
from .seams import Effect, Setting
from .surfaces import Surfaces
from .thinning import Thinning

EFFECTS: list[type[Effect]] = [
    Thinning,
    Surfaces,
    OilLayer,
]


def effects_for(setting: Setting) -> Effects:
    return Effects(*filter(None, (effect.wanted(setting) for effect in EFFECTS)))


def effect_inputs() -> dict[str, Input]:
    return {one.name: one for effect in EFFECTS for one in effect.inputs}
