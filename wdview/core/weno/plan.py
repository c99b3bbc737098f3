"""Which steps take WD WENO from the source to a result of any size."""

from functools import lru_cache
from typing import Literal, NamedTuple

from wdview.core.geometry import Axis


class Plan(NamedTuple):
    """Double `doublings` times, then make the result's pixels by `last`.

    - ``grid``: they are the grid's own samples.
    - ``centres``: they are the phase 1 points of one more doubling.
    - ``tensor``: Tensor WENO samples them from the grid.
    """

    doublings: int
    last: Literal["grid", "centres", "tensor"]

    @property
    def fineness(self) -> int:
        return 1 << self.doublings


@lru_cache(maxsize=64)  # every tile asks, under the GIL
def plan_for(x: Axis, y: Axis) -> Plan:
    """Double until the grid is at least as fine as the result on both axes.

    >>> plan_for(Axis(10, 40), Axis(5, 20)), plan_for(Axis(10, 30), Axis(5, 5))
    (Plan(doublings=2, last='centres'), Plan(doublings=2, last='tensor'))
    """
    doublings = 0
    while 1 << doublings < max(x.scale, y.scale):
        doublings += 1
    if x.unchanged and y.unchanged:
        return Plan(0, "grid")
    if not (doublings and x.scale == y.scale == 1 << doublings):
        return Plan(doublings, "tensor")
    return Plan(doublings, "centres" if x.align == "pixels" else "grid")
