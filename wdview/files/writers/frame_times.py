"""Fitting an animation's frame times to a coarse clock, keeping the total time."""

from collections.abc import Sequence
from itertools import pairwise


def on_clock(durations: Sequence[int], step: int, least: int) -> dict[int, int]:
    """The frames that stay, each with a time that is a multiple of `step` and at least `least`.

    A time of 0 means "as the player likes", and stays that.

    >>> on_clock([16] * 5, 10, 20)
    {0: 20, 1: 20, 2: 20, 3: 20}
    >>> on_clock([50, 50, 10], 10, 20)
    {0: 50, 1: 40, 2: 20}
    """

    def rounded(moment: int) -> int:
        return (moment + step // 2) // step * step

    # Rounding the moments, not the lengths, keeps the total.
    starts: dict[int, int] = {}
    now = earliest = 0
    for frame, duration in enumerate(durations):
        start = max(rounded(now), earliest)
        now += duration
        if duration and start <= now:  # or it would begin after its own time is over
            starts[frame], earliest = start, start + least
    total = max(rounded(now), least)
    kept = list(starts)[: total // least]
    moments = [total]
    for frame in reversed(kept):  # a short last frame takes its time from those before
        moments.append(min(starts[frame], moments[-1] - least))
    times = {frame: b - a for frame, (a, b) in zip(kept, pairwise(moments[::-1]), strict=True)}
    return {n: times.get(n, 0) for n, time in enumerate(durations) if n in times or not time}
