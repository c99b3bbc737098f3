"""Each test does one step's exercise as its question says, and checks what its answer claims."""

import numpy as np
import pytest
from pytest import approx

from wdview import upscale
from wdview.analysis.directions import legend
from wdview.gui.lessons import LESSON_TITLES, texts
from wdview.gui.lessons.topics.doubling import SOURCE

WEIGHTS, ESTIMATES = ("w1", "w2", "w3", "w4"), ("p1", "p2", "p3", "p4")
DONE = {}


def exercise(lesson, picture):
    def register(do):
        DONE[lesson, picture] = do
        return do

    return register


@exercise("ringing", "line")
def _(teacher):
    values = []
    for position in 3, 3.2, 3.5, 3.9, 4:
        teacher.set("Position", position)
        values.append(teacher.read("v"))
    assert values == [20, 32, 50, 74, 80]


@exercise("ringing", "cubic")
def _(teacher):
    values = [teacher.read("v")]
    for height in 100, 20:
        teacher.set("Height", height)
        assert teacher.read("d") == height
        values.append(teacher.read("v"))
    assert values == [20 - 60 / 16, 20 - 80 / 16, 20]


@exercise("ringing", "spike")
def _(teacher):
    assert teacher.read("cubic", "lanczos") == [0, 0]
    teacher.drag((3, 20), (3, 60))
    low = teacher.read("cubic", "lanczos")
    teacher.drag((3, 60), (3, 100))
    cubic, lanczos = teacher.read("cubic", "lanczos")
    assert [cubic, lanczos] == approx(2 * np.array(low), abs=0.15)
    assert cubic == approx(80 / (9 * 3**0.5), abs=0.05)  # the depth of the cubic's outer lobe
    assert lanczos > 2 * cubic
    rings = [c.xs[np.abs(c.ys - c.shaded_to) > 1e-6] for c in teacher.scene.curves]
    assert [(round(xs.min()), round(xs.max())) for xs in rings] == [(0, 6), (1, 5)]


@exercise("ringing", "parabolas")
def _(teacher):
    found, pictures = [], []
    for interval in 2, 3, 4:
        teacher.set("Interval", interval)
        found.append(teacher.read("siL", "siR"))
        pictures.append(teacher.painted_in("orange"))
    assert found == [[17, 3900], [7500, 7500], [3900, 17]]  # 13/12 of 4² and of 60², and 60² more
    assert (pictures[0] ^ pictures[2]).sum() > 500


@exercise("ringing", "weights")
def _(teacher):
    assert teacher.read("wL") > 0.999
    assert teacher.read("weno") < teacher.read("cubic") / 5
    teacher.set("β", 0)
    assert teacher.read("wL", "wR") == [0.5, 0.5]
    cubic, weno = teacher.scene.curves
    np.testing.assert_allclose(weno.ys, cubic.ys, atol=1e-9)
    assert teacher.read("weno") == teacher.read("cubic") > 4


@exercise("doubling", "gaps")
def _(teacher):
    assert teacher.read("side") == 7
    teacher.set("Doublings", 2)
    assert teacher.read("side", "points", "gaps") == [13, 169, 153]
    assert np.isnan(teacher.scene.values).sum() == 153


@exercise("doubling", "estimates")
def _(teacher):
    assert teacher.read(*ESTIMATES) == [42.5, 57.5, 80, 80]
    teacher.point_at(0.5, 0.5)
    assert teacher.read(*ESTIMATES) == [87.5, 80, 80, 80]
    assert teacher.scene.stencils[0].name == "down right"


@exercise("doubling", "weights")
def _(teacher):
    assert sum(teacher.read("w3", "w4")) == approx(0.99, abs=0.005)
    assert teacher.read("v") == approx(80, abs=0.3)
    teacher.set("β", 0)
    assert teacher.read(*WEIGHTS, "v") == [0.25, 0.25, 0.25, 0.25, 65]


@exercise("doubling", "phase-2")
def _(teacher):
    assert sum(s.weight for s in teacher.scene.stencils if s.name in ("left", "up")) > 0.9
    x, y = teacher.scene.marked
    teacher.point_at(x + 0.5, y + 0.5)
    assert teacher.read(*WEIGHTS) == approx([0.25] * 4, abs=0.005)
    assert teacher.read("v") == approx(50, abs=0.1)


@exercise("doubling", "again")
def _(teacher):
    def values():
        return [teacher.set("β", beta) or teacher.read("v") for beta in (0, 4)]

    result = upscale(SOURCE.astype(np.float32), 4, method="wd-weno", align="nodes")
    np.testing.assert_allclose(teacher.scene.values, result, atol=1e-4)
    assert np.ptp(values()) > 5
    teacher.point_at(2, 2)
    assert values() == [20, 20]


@exercise("beta", "shares")
def _(teacher):
    assert teacher.read("beta", "ratio") == [1, 7]
    teacher.set("β", 2)
    assert teacher.read("ratio") == approx(50, abs=0.5)
    teacher.set("β", 0)
    assert teacher.read("ratio", *WEIGHTS) == [1, 0.25, 0.25, 0.25, 0.25]


@exercise("beta", "faces")
def _(teacher):
    found = [teacher.set("β", beta) or teacher.read("overshoot") for beta in (0, 4, 2)]
    assert found == [2.3, 0.2, 0.5]
    pixels, frames = teacher.painted(), teacher.scene.frames(*teacher.view.stage.picture_place())
    faces = [
        pixels[r.top() + 4 : r.bottom() - 4, r.left() + 4 : r.right() - 4]
        for r in (f.toRect() for f in frames)
    ]
    assert [np.abs(face - faces[2]).max() <= 2 for face in faces[3:]] == [False, False, True]
    assert float(teacher.scene.exhibits[1].caption.split()[-1]) > 2 * found[0]


@exercise("beta", "halos")
def _(teacher):
    def marks():
        return np.ptp(teacher.scene.exhibits[1].pixels.astype(int), axis=2)

    before = marks()
    teacher.set("β", 4)
    assert 0 < (marks() > 40).sum() < (before > 40).sum() / 4
    rows, columns = np.nonzero(marks() >= 0.9 * marks().max())
    eyes = {(x, y) for x in (5, 6, 9, 10) for y in (5, 6)}
    chin = {(x, y) for x in range(6, 10) for y in (12, 13)}
    marked = set(zip((columns // 16).tolist(), (rows // 16).tolist(), strict=True))
    assert eyes <= marked <= eyes | chin


@exercise("directions", "separable")
def _(teacher):
    assert teacher.read("staircase") > 0.04
    for angle in 0, 90:
        teacher.set("Angle", angle)
        assert teacher.read("staircase") == 0


@exercise("directions", "contours")
def _(teacher):
    found = {a: teacher.set("Angle", a) or teacher.read("tensor", "wd") for a in (10, 25, 45)}
    assert found[25][1] < found[25][0] / 4
    assert max(found[45]) < found[25][0] / 5
    assert found[10][0] / 2 < found[10][1] < found[10][0]


@exercise("directions", "winner")
def _(teacher):
    def colours():
        pixels = teacher.scene.exhibits[1].pixels.reshape(-1, 3).astype(float)
        return pixels[np.ptp(pixels, axis=1) > 60]

    for angle, line in (0, "Level"), (45, "Rising"), (90, "Upright"), (135, "Falling"):
        teacher.set("Angle", angle)
        nearest = min(legend(), key=lambda key: np.linalg.norm(colours().mean(axis=0) - key[1]))
        assert nearest[0].startswith(line)
    teacher.set("β", 0)
    assert len(colours()) == 0


@exercise("accuracy", "function")
def _(teacher):
    coarse = teacher.read("error")
    teacher.set("h", 5)
    assert teacher.view.outcome.numbers["h"] == "1/32"
    assert teacher.read("error") < coarse / 1000
    heat = teacher.scene.exhibits[1].pixels.sum(axis=2)
    assert np.abs(np.subtract(np.unravel_index(heat.argmax(), heat.shape), 15.5)).max() < 4


@exercise("accuracy", "smooth")
def _(teacher):
    teacher.set("h", 7)
    assert teacher.read("lineRatio", "cubicRatio", "wenoRatio") == approx([4, 16, 16], abs=0.15)
    teacher.set("β", 0)
    assert teacher.read("lineOrder", "cubicOrder", "wenoOrder") == [2, 4, 4]
    # A straight line is off by h²/2 times the second derivative, which is 2 along each axis.
    assert teacher.read("lineFine") == approx(2 / 128**2, rel=0.01)


@exercise("accuracy", "jump")
def _(teacher):
    orders = [teacher.set("β", beta) or teacher.read("wenoOrder") for beta in (0, 1, 2)]
    assert orders == approx([0, 2, 3.73], abs=0.15)  # the paper's Table 2
    assert teacher.read("cubicOrder", "cubicFine") == approx([0, 1 / 16], abs=1e-3)
    assert teacher.read("wenoFine") < teacher.read("lineFine") / 100


@exercise("accuracy", "band")
def _(teacher):
    def bright_columns():
        return (teacher.scene.exhibits[1].pixels.sum(axis=2) > 400).any(axis=0).sum()

    before = teacher.read("wenoBeside"), bright_columns()
    teacher.set("β", 2)
    assert teacher.read("wenoBeside") < before[0] / 50
    assert bright_columns() == 1 < before[1]
    assert teacher.read("weno", "cubic") == approx([0.5, 0.5], abs=0.02)


@exercise("fitting", "same")
def _(teacher):
    def weights(angle):
        teacher.set("Angle", angle)
        return [{name: round(w, 6) for name, _, w in row.stencils} for row in teacher.scene.rows]

    for rising, falling in zip(weights(45), weights(135), strict=True):
        assert rising.get(max(falling, key=falling.get), 0) < max(falling.values()) / 2
    teacher.set("β", 0)
    assert weights(135) == weights(45) == weights(20)


@exercise("fitting", "learned")
def _(teacher):
    for width in 3, 2.5, 2, 1.5, 1:
        teacher.set("Width", width)
        assert teacher.read("fitted") < teacher.read("wd")
    truth, _, wd, fitted = (exhibit.pixels for exhibit in teacher.scene.exhibits)
    assert wd.min() > max(fitted.min(), truth.min())  # pale
    assert (wd < 180).sum() > 1.3 * (truth < 180).sum()  # and wide


@exercise("fitting", "means")
def _(teacher):
    found = [teacher.set("Width", width) or teacher.read("wd", "fitted") for width in (3, 2, 1)]
    wd, fitted = zip(*found, strict=True)
    assert fitted == (0, 0, 0)
    assert 5 < wd[0] < wd[1] < wd[2]


@exercise("fitting", "cost")
def _(teacher):
    teacher.set("h", 7)
    assert teacher.read("fittedOrder") < teacher.read("wenoOrder") == 4
    assert teacher.read("factor") == approx(
        teacher.read("fittedFine") / teacher.read("wenoFine"), rel=0.2
    )
    assert teacher.read("factor") >= 2


@pytest.mark.parametrize(("lesson", "picture"), DONE)
def test_the_exercise_shows_what_its_answer_says(teacher, lesson, picture):
    teacher.open(lesson, picture)
    DONE[lesson, picture](teacher)


@pytest.mark.usefixtures("qapp")
def test_every_step_has_its_exercise_here():
    steps = [(name, step.picture) for name in LESSON_TITLES for step in texts.load(name).steps]
    assert steps == list(DONE)


@pytest.mark.parametrize("sample", [0, 1, 2, 5, 6, 7])
def test_a_spike_away_from_the_jump_never_lowers_the_overshoot(teacher, sample):
    teacher.open("ringing", "cubic")
    before, level = teacher.read("overshoot"), teacher.view.state.samples[sample]
    teacher.drag((sample, level), (sample, 100 if level < 50 else 0))
    assert teacher.read("overshoot") > before


@pytest.mark.parametrize("picture", ["estimates", "phase-2"])
def test_the_stencils_of_the_corner_points_lie_whole_on_the_board(teacher, picture):
    teacher.open("doubling", picture)
    for corner in (0, 0), (3, 0), (0, 3), (3, 3):
        teacher.point_at(*corner)
        rect, _ = teacher.view.stage.picture_place()
        pixels, reach = teacher.painted(), teacher.scene.margin / 2
        for stencil, hue in zip(
            teacher.scene.stencils, ("blue", "orange", "green", "pink"), strict=True
        ):
            assert all(-reach <= at <= 3 + reach for point in stencil.positions for at in point)
            head = teacher.place(
                *np.add(stencil.positions[-1], np.multiply(stencil.direction, 0.45))
            )
            assert rect.adjusted(2, 2, -2, -2).contains(head)
            near = pixels[max(head.y() - 14, 0) : head.y() + 14, head.x() - 14 : head.x() + 14]
            assert teacher.painted_in(hue, near).sum() > 20
