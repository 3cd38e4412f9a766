"""The public face of a case file."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, overload

from .._contact.contacts import Contact
from .._drivers.solution import Solution
from .._support.checks import AnyPath
from .._support.naming import public
from .description import Description

if TYPE_CHECKING:
    from .._drivers.dry import DrySolution


@public
@dataclass(frozen=True, eq=False)
class Case:
    """A contact and its solver settings, as `Case.load` reads them from a TOML file."""

    _description: Description

    @staticmethod
    def load(path: AnyPath) -> "Case":
        return Case(Description.load(path))

    @property
    def contact(self) -> Contact:
        return self._description.contact

    @overload
    def solve(self, *, dry: Literal[True], **options: Any) -> "DrySolution": ...
    @overload
    def solve(self, *, dry: Literal[False] = ..., **options: Any) -> Solution: ...
    @overload
    def solve(self, *, dry: bool, **options: Any) -> "Solution | DrySolution": ...

    def solve(self, **options: Any) -> "Solution | DrySolution":
        """`options` are those of `ehlcore.solve`, and override the file's. `mixed=True` takes the
        file's [asperities].

        With `dry=True`, here or in the file, they are those of `solve_dry`, and the result is a
        `DrySolution`. A type checker cannot read the file, so repeat it here for one."""
        return self._description.solve(**options)

    def simulate(self, **options: Any) -> Iterator[Solution]:
        """`options` are those of `ehlcore.simulate`, and override the file's."""
        return self._description.simulate(**options)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_description" not in state:  # as release 0.1.0 pickled it
            parts = (state[name] for name in ("_values", "_sweep", "_folder"))
            state = {"_description": Description(*parts)}
        vars(self).update(state)
