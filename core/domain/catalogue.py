"""The sensor types on offer, with their prices."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Iterable, Iterator

from ..runtime.errors import InputError, require_between, require_whole
from .sensor import SensorType

# Each type has rows of its own in the visibility matrix.
MAX_OFFERS = 64


@dataclass(frozen=True)
class Offer:
    """One type that can be bought, at most `max_count` times."""

    kind: SensorType
    name: str = ""
    cost: float = 1.0
    max_count: int | None = None

    def __post_init__(self) -> None:
        require_between("The cost", self.cost, 0)
        if self.max_count is not None:
            require_whole("The greatest number of a type", self.max_count, 0)


class Catalogue:
    """A placed sensor names its type by the index here."""

    def __init__(self, offers: Iterable[Offer]) -> None:
        self._offers = tuple(offers)
        if len(self) > MAX_OFFERS:
            raise InputError(
                f"The catalogue has {len(self):,} types, and the limit is {MAX_OFFERS}. "
                "Keep only those that could suit the job."
            )
        if not self.sensor_offers:
            raise InputError(
                "The catalogue offers no sensor. Add a type that is not a relay, and whose "
                "max_count is not 0."
            )
        for name, count in Counter(offer.name for offer in self).items():
            if name and count > 1:
                raise InputError(f'{count} types are called "{name}". Give each its own name.')

    def __len__(self) -> int:
        return len(self._offers)

    def __iter__(self) -> Iterator[Offer]:
        return iter(self._offers)

    def __getitem__(self, index: int) -> Offer:
        return self._offers[index]

    @property
    def kinds(self) -> list[SensorType]:
        return [offer.kind for offer in self]

    @property
    def sensor_offers(self) -> list[Offer]:
        """Those that cover something, and can be had."""
        return [offer for offer in self if not offer.kind.relay and offer.max_count != 0]

    @property
    def sensor_kinds(self) -> list[SensorType]:
        return [offer.kind for offer in self.sensor_offers]
