"""Which outlines run on where three or four cracks meet. `grid` explains the terms.

The four pixels around a node are ``a b`` over ``c d``. The *falling* diagonal is a and d, and the
*rising* one is b and c.
"""

from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.grid import BESIDE, corner_pixel

_EPSILON = 3e-8  # WD WENO's, for three channels


@scalar
def _contrast(levels: Pointer, p: int, q: int) -> float:
    """Green counts most, as for the eye; alpha more still, so that the silhouette comes first."""
    total = 0.0
    for channel in range(4):
        weight = 0xC253 >> 4 * channel & 15  # 3, 5, 2 and 12
        total += weight * abs(levels[4 * p + channel] - levels[4 * q + channel])
    return total


@scalar
def _smoothness(levels: Pointer, first: int, along: int) -> tuple[float, float]:
    """WENO's indicators of the two stencils that share the pixels `first` and `first + along`."""
    slopes = backs = aheads = 0.0
    for at in range(4 * first, 4 * first + 4):
        slope = levels[at + 4 * along] - levels[at]
        back = (levels[at - 4 * along] - levels[at]) + slope
        ahead = (levels[at + 8 * along] - levels[at + 4 * along]) - slope
        slopes, backs, aheads = slopes + slope * slope, backs + back * back, aheads + ahead * ahead
    return slopes + 13 / 12 * backs, slopes + 13 / 12 * aheads


@scalar
def lean_at(levels: Pointer, node: int, width: int, beta: float) -> float:
    """WD WENO's weights along the falling diagonal, less those along the rising one: −1 to 1."""
    falls = rises = 0.0
    for rising in range(2):
        back = ahead = _EPSILON
        for place in range(5):  # the node itself, and then a quarter of each node beside it
            shift = (0, -1, 1, -width, width)[place]
            one, other = _smoothness(levels, node + rising + shift, width + 1 - 2 * rising)
            share = 0.25 if place else 1.0
            back, ahead = back + share * one, ahead + share * other
        # A general power would cost as much as all the rest.
        weight = (
            1 / (back * back) + 1 / (ahead * ahead) if beta == 2 else back**-beta + ahead**-beta
        )
        falls, rises = rises, weight
    # The sums above round differently in a mirrored sprite, and this drops the difference.
    return int((falls - rises) / (falls + rises) * 4096) / 4096


@scalar
def _is_half_tone(levels: Pointer, node: int, corner: int, width: int) -> bool:
    """Whether a corner's colour lies between the next corner's and one further out."""
    pixel, stroke = corner_pixel(node, corner, width), corner_pixel(node, corner + 1, width)
    to_stroke = _contrast(levels, pixel, stroke)
    for outer in pixel + 1 - (corner & 2), pixel + (width if 0 < corner < 3 else -width):
        to_ground = _contrast(levels, pixel, outer)
        is_between = to_ground + to_stroke < 1.1 * _contrast(levels, stroke, outer)
        if is_between and 8 * to_ground > to_stroke:
            return True
    return False


@scalar
def shaded_stroke(levels: Pointer, node: int, width: int) -> int:
    """At a checker: 1 if a falling stroke has a half-tone on both sides, −1 if a rising one has."""
    found = 0
    for corner in range(4):
        found |= _is_half_tone(levels, node, corner, width) << corner
    return (found & 5 == 5) - (found & 10 == 10)


@scalar
def _rarer_diagonal(keys: Pointer, node: int, width: int) -> int:
    """By how many of the pixels nearby the rising pair's colours outnumber the falling pair's."""
    a, b, c, d = keys[node], keys[node + 1], keys[node + width], keys[node + width + 1]
    surplus = 0
    for reach in range(2, 4):  # the inner 4×4 pixels count three times, the ring around them once
        for dy in range(1 - reach, 1 + reach):
            for dx in range(1 - reach, 1 + reach):
                key = keys[node + dy * width + dx]
                surplus += (4 - reach) * (((key == b) | (key == c)) - ((key == a) | (key == d)))
    return surplus


@scalar
def bridge_of(
    levels: Pointer, keys: Pointer, alike: Pointer, node: int, width: int, beta: float
) -> int:
    """Where four cracks meet: 1 to join the falling pair of pixels, −1 the rising, 0 neither."""
    a, b, c, d = node, node + 1, node + width, node + width + 1
    falling, rising = _contrast(levels, a, d), _contrast(levels, b, c)
    across = min(
        _contrast(levels, a, b),
        _contrast(levels, c, d),
        _contrast(levels, a, c),
        _contrast(levels, b, d),
    )
    both_could_join = 2 * max(falling, rising) < across
    if (falling == 0) != (rising == 0):
        # A band that hangs together by its corners alone would fall into beads.
        one, other = (a, d) if falling == 0 else (b, c)
        if not (both_could_join and alike[one] & BESIDE and alike[other] & BESIDE):
            return 1 if falling == 0 else -1
    if both_could_join:  # a line is the rarer colour
        vote, trust = _rarer_diagonal(keys, node, width) / 6, 0.75
    else:
        vote, trust = 0.6 * (rising - falling) / (rising + falling), 0.6
    if abs(abs(vote) - 0.4) <= trust:  # otherwise the lean could not change the outcome
        vote += trust * lean_at(levels, node, width, beta)
    return (vote > 0.4) - (vote < -0.4)


@scalar
def _cost_of_cutting(levels: Pointer, cut: int, beside: int, above: int) -> float:
    """At a T whose bar has `above` over `cut` and `beside`: the cost of turning around `cut`.

    It is the contrast of the crack that is left out, and less where `cut` is on a staircase.
    """
    outward, downward = above + cut - beside, beside + cut - above
    stairs = int(_contrast(levels, outward, cut) < _contrast(levels, outward, above))
    stairs += _contrast(levels, downward, cut) < _contrast(levels, downward, beside)
    return _contrast(levels, above, beside) * (2.5, 0.9, 0.5)[stairs]


@scalar
def stem_of(levels: Pointer, node: int, missing: int, width: int, beta: float) -> int:
    """Where three cracks meet: the side whose crack ends on the outline of the other two."""
    p, q = corner_pixel(node, missing + 3, width), corner_pixel(node, missing, width)
    r, s = corner_pixel(node, missing + 2, width), corner_pixel(node, missing + 1, width)
    around_r, around_s = _cost_of_cutting(levels, r, s, p), _cost_of_cutting(levels, s, r, q)
    straight = _contrast(levels, r, s)
    cheaper, dearer = min(around_r, around_s), max(around_r, around_s)
    # The lean changes a cost by 0.4 at most, and is worked out only if that could matter.
    if straight > 0.6 * cheaper and 1.4 * cheaper >= min(straight, 0.6 * dearer):
        lean = lean_at(levels, node, width, beta) * (-0.4 if missing & 1 else 0.4)
        around_r, around_s = around_r * (1 - lean), around_s * (1 + lean)
    if around_r == around_s or straight <= min(around_r, around_s):
        return missing ^ 2
    return (missing + (1 if around_r < around_s else 3)) & 3
