"""The tree elements that count, as one flat list, and the way from it back to stands."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orgbalt_geo.common.arrays import Array, Flags, Ints

ValueT = TypeVar("ValueT", bound=np.generic)


class Counted(NamedTuple):
    """Where each element of the list belongs. A stand's first element is its dominant one."""

    stand: Ints  # of each element, in rising order
    slot: Ints  # of each element
    first: Ints  # the places in the list at which a stand begins
    stand_count: int

    @classmethod
    def where(cls, counts: Flags) -> "Counted":
        """From flags of slot x stand."""
        stand, slot = np.nonzero(counts.T)
        first = np.flatnonzero(np.diff(stand, prepend=-1))
        return cls(stand=stand, slot=slot, first=first, stand_count=counts.shape[1])

    def pick(self, by_slot: NDArray[ValueT]) -> NDArray[ValueT]:
        """Each element's value, from an array of slot x stand."""
        return by_slot[self.slot, self.stand]

    def total(self, values: Array) -> Array:
        """Each stand's sum."""
        return np.bincount(self.stand, weights=values, minlength=self.stand_count).astype(float)

    def in_any(self, flags: Flags) -> Flags:
        """Whether a stand has an element with this flag."""
        return self.total(flags.astype(float)) > 0

    def dominant(self, values: NDArray[ValueT], otherwise: ArrayLike) -> NDArray[ValueT]:
        """The value of each stand's dominant element, or `otherwise` if it has none."""
        by_stand = np.broadcast_to(otherwise, self.stand_count).astype(values.dtype)
        by_stand[self.stand[self.first]] = values[self.first]
        return by_stand
