"""The models on all the seams of one contact, and what they can do together."""

import math
from collections.abc import Sequence
from typing import TypeVar

from .._support.errors import Doubts
from .seams import Cavitation, Effect, Elastic, Film, Gap, Snapshot, Solid

_Seam = TypeVar("_Seam", bound=Effect)


class Effects:
    """`added` are those that are not plain, in the order of their seams."""

    def __init__(self, *added: Effect) -> None:
        self.film = _on_seam(Film, added)
        self.cavitation = _on_seam(Cavitation, added)
        self.solid = _on_seam(Solid, added)
        self.elastic = _on_seam(Elastic, added)
        self.gap = _on_seam(Gap, added)
        models = self.film, self.cavitation, self.solid, self.elastic, self.gap
        self.added = tuple(model for model in models if model in added)
        self.has_solid = self.solid in added
        self.may_close = self.solid.hardness < math.inf
        """Whether the profiles may touch, and give way."""
        self.scalars = tuple(scalar for effect in self.added for scalar in effect.scalars)
        self.fields = tuple(own for effect in self.added for own in effect.fields)
        carried = (*(own.carried for own in self.fields), self.film.unknown)
        self.carried = tuple(filter(None, carried))

    def check_supported(self, method: str) -> None:
        refused = [one for one in self.added if method != "newton" and not one.runs_in_line_sweeps]
        if refused:
            raise unsupported([effect.noun for effect in refused], method)

    def bytes_per_node(self, is_line: bool) -> int:
        return sum(effect.bytes_per_node(is_line) for effect in self.added)

    def doubts(self, recent: Sequence[Snapshot]) -> Doubts:
        for effect in self.added:
            yield from effect.doubts(recent)

    def rescaled(self, factor: float) -> "Effects":
        return Effects(*(effect.rescaled(factor) for effect in self.added))


def unsupported(nouns: Sequence[str], method: str) -> ValueError:
    return ValueError(
        f"{' and '.join(nouns)} {'is' if len(nouns) == 1 else 'are'} supported with "
        f"method='newton', not with method={method!r}"
    )


def _on_seam(seam: type[_Seam], added: Sequence[Effect]) -> _Seam:
    found = [effect for effect in added if isinstance(effect, seam)]
    if len(found) > 1:
        raise ValueError(f"{' and '.join(effect.noun for effect in found)} cannot be combined")
    return found[0] if found else seam()


PLAIN = Effects()
