"""Recently rendered regions, so that a pan renders only what it uncovers."""

from collections import OrderedDict
from collections.abc import Callable, Hashable

from wdview.core.geometry import Rect
from wdview.core.lazy_numpy import np
from wdview.files.picture import Pixels


class RegionCache:
    """Keeps one rectangle for each key, within a limit of bytes. For one thread at a time."""

    def __init__(self, limit: int = 96 << 20) -> None:
        self._limit = limit
        self._held = 0
        self._regions: OrderedDict[Hashable, tuple[Rect, Pixels]] = OrderedDict()

    def clear(self) -> None:
        self._regions.clear()
        self._held = 0

    def get(self, key: Hashable, rect: Rect, render: Callable[[Rect], Pixels]) -> Pixels:
        """Return the pixels of `rect`, which the caller must not change."""
        old_rect, old = self._regions.get(key, (Rect(0, 0, 0, 0), np.empty(0)))
        shared = rect.clipped(old_rect)
        if shared == rect:
            self._regions.move_to_end(key)
            return old[rect.within(old_rect)]
        if shared.empty or 4 * shared.width * shared.height < rect.width * rect.height:
            pixels = render(rect)
        else:
            pixels = np.empty((rect.height, rect.width, old.shape[2]), old.dtype)
            pixels[shared.within(rect)] = old[shared.within(old_rect)]
            for strip in _around(shared, rect):
                pixels[strip.within(rect)] = render(strip)
        self._regions[key] = rect, pixels
        self._regions.move_to_end(key)
        self._held += pixels.nbytes - old.nbytes
        while self._held > self._limit:
            self._held -= self._regions.popitem(last=False)[1][1].nbytes
        return pixels


def _around(inner: Rect, outer: Rect) -> list[Rect]:
    strips = (
        outer._replace(bottom=inner.top),
        outer._replace(top=inner.bottom),
        inner._replace(left=outer.left, right=inner.left),
        inner._replace(left=inner.right, right=outer.right),
    )
    return [strip for strip in strips if not strip.empty]
