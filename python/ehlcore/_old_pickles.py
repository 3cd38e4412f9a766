"""Lets the pickles of release 0.1.0 load, which name their classes by modules that have moved."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_OLD_MODULES = (
    *("animation", "banded", "bodies", "case", "contacts", "convection_diffusion", "deformation"),
    *("discrete", "fluid_table", "friction", "grid", "height_map", "hertz", "lubricant"),
    *("operation", "profile", "relaxation", "rheology", "scaling", "shapes", "simulate"),
    *("solution", "solve", "stepping", "surfaces"),
)
# Where the classes are that are not public.
_MOVED = {
    "Axis": "._numerics.axis",
    "Grid": "._numerics.grid",
    **dict.fromkeys(
        ("Crown", "Dent", "Extent", "Formula", "Ridge", "Waviness"), "._physics.surface.shapes"
    ),
    "FluidTable": "._physics.fluid_table",
    "Friction": "._results.friction",
    "HeightMap": "._physics.surface.height_map",
    "Level": "._solvers.time.stepping",
    "Moment": "._physics.state",
    "Recipe": "._contact.building",
    "Step": "._solvers.discrete",
    "TabulatedLubricant": "._physics.lubricant",
}


class _Dropped:
    """Part of what a contact made of its arguments. It does so again when it is loaded."""


class _DroppedTuple(tuple[object, ...]):
    def __new__(cls, *_: object) -> "_DroppedTuple":
        return super().__new__(cls)


class _OldState:
    """Had a `fill` of its own."""

    def __setstate__(self, old: dict[str, Any]) -> None:
        from ._physics.state import State

        carried = {} if old["fill"] is None else {"fill": old["fill"]}
        state = State(old["grid"], old["P"], old["H"], old["H0"], carried, old["share"])
        vars(self).update(vars(state))
        self.__class__ = State  # type: ignore[assignment]


_REPLACED: dict[str, type] = {
    **dict.fromkeys(("Ellipse", "Operation", "ScaledContact", "Surfaces"), _Dropped),
    **dict.fromkeys(("Thinning", "Units"), _DroppedTuple),
    "State": _OldState,
}


def _find_class(name: str) -> object:
    if name.startswith("_"):
        raise AttributeError(name)
    return _REPLACED.get(name) or getattr(import_module(_MOVED.get(name, "."), __package__), name)


class _OldModules:
    """A finder and a loader for `sys.meta_path`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, module = name.partition("._")
        is_old = package == __package__ and module in _OLD_MODULES
        return ModuleSpec(name, self) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _find_class


def find_old_modules() -> None:
    # First, so that files left behind by an older install are not found instead.
    sys.meta_path.insert(0, _OldModules())
