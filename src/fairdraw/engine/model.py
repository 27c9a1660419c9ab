"""What a subject tells the engine about one family."""

from abc import ABC, abstractmethod
from typing import Self

from fairdraw.engine.counts import Count
from fairdraw.engine.order import Order
from fairdraw.engine.sampler import Sampler


class Model(ABC):
    """A model is a frozen dataclass. It holds no table, so it is cheap to send to a cluster."""

    n: int
    kind: str  # Of its objects: "permutation", "partition", "matching" or "braid".

    @abstractmethod
    def order(self) -> Order:
        """The members by rank. This alone would be enough to count and to sample."""

    @abstractmethod
    def formula(self) -> Count | None:
        """A faster way to count, if there is one."""

    @abstractmethod
    def sampler(self, order: Order) -> Sampler:
        """The sampler of `method="auto"`, which may use the table of `order`.

        The choice depends on the family alone, never on the limits or the machine, so that a seed
        gives the same objects everywhere. Every sampler is exact, so a poor choice only costs time.
        """

    @abstractmethod
    def resized(self, n: int) -> Self:
        """The same rules on n points, with which a refusal finds a size that would fit."""
