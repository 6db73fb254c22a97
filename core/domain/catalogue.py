"""The sensor types on offer, with their prices."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import Iterable, Iterator

from ..runtime.errors import InputError, require_between, require_whole
from .sensor import SensorType

# Each type has rows of its own in the visibility matrix.
MAX_TYPES, MAX_OFFERS = 64, 256


@dataclass(frozen=True)
class Offer:
    """One type that can be bought, at most `max_count` times.

    Offers of one name are the `setting`s of one product, such as a zoom lens, and share that
    limit. On a site with a span of heights, the sensor hangs `height_share` of the way up it.
    """

    kind: SensorType
    name: str = ""
    cost: float = 1.0
    max_count: int | None = None
    setting: int = 0
    height_share: float = 0.0

    def __post_init__(self) -> None:
        require_between("The cost", self.cost, 0)
        require_between("The share of the height", self.height_share, 0, 1)
        if self.max_count is not None:
            require_whole("The greatest number of a type", self.max_count, 0)


class Catalogue:
    """A placed sensor names its type by the index here."""

    def __init__(self, offers: Iterable[Offer]) -> None:
        self._offers = tuple(offers)
        firsts: dict[object, int] = {}
        # For each offer, the first with which it shares its `max_count`.
        self.stock_of = [firsts.setdefault(o.name or n, n) for n, o in enumerate(self._offers)]
        for count, limit, what in (
            (len(firsts), MAX_TYPES, "types"),
            (len(self), MAX_OFFERS, "settings of zoom and height"),
        ):
            if count > limit:
                raise InputError(
                    f"The catalogue has {count:,} {what}, and the limit is {limit}. "
                    "Keep only those that could suit the job."
                )
        if not self.sensor_offers:
            raise InputError(
                "The catalogue offers no sensor. Add a type that is not a relay, and whose "
                "max_count is not 0."
            )
        for (name, _), count in Counter((offer.name, offer.setting) for offer in self).items():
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
    def sensor_ids(self) -> list[int]:
        """The indices of those that cover something, and can be had."""
        return [n for n, each in enumerate(self) if not each.kind.relay and each.max_count != 0]

    @property
    def sensor_offers(self) -> list[Offer]:
        return [self[index] for index in self.sensor_ids]

    @property
    def has_aims(self) -> bool:
        return any(kind.has_aim for kind in self.sensor_kinds)

    def at_three_heights(self) -> Catalogue:
        """With a setting for the middle and the top of a site's span, where there is none yet."""
        spanning = {self.stock_of[n] for n, offer in enumerate(self) if offer.height_share}
        added = [
            replace(
                offer,
                name=offer.name or f"type {self.stock_of[n] + 1}",
                setting=offer.setting + step * MAX_OFFERS,
                height_share=step / 2,
            )
            for step in range(3)
            for n, offer in enumerate(self)
            if step == 0 or self.stock_of[n] not in spanning
        ]
        first = [replace(new, height_share=old.height_share) for new, old in zip(added, self)]
        return Catalogue([*first, *added[len(self) :]])

    @property
    def sensor_kinds(self) -> list[SensorType]:
        return [offer.kind for offer in self.sensor_offers]
