"""The quick rows of the paper's Tables 1 and 2."""

import numpy as np
import pytest

from wdview.analysis.convergence import TABLE_1, TABLE_2, error_picture, function, table
from wdview.core.geometry import Rect
from wdview.core.weno.reference import double

PAPER_LINF = [6.32e-1, 1.33e-1, 4.29e-2, 6.51e-3, 5.15e-4, 3.47e-5, 2.36e-6, 1.56e-7, 1.01e-8]


def test_table_1_has_the_papers_errors_and_order_4():
    rows = list(table(TABLE_1, 9))
    assert [row.linf for row in rows[2:]] == pytest.approx(PAPER_LINF[2:], rel=0.05)
    assert rows[0].linf_order is None
    assert (rows[-1].linf_order, rows[-1].l2_order) == pytest.approx((3.95, 4.01), abs=0.03)


@pytest.mark.parametrize(
    ("case", "orders"), list(zip(TABLE_2, [(0, 0.5), (0, 0.5), (2, 2.5), (3.9, 4.03)], strict=True))
)
def test_table_2_ends_on_the_papers_orders(case, orders):
    last = list(table(case, 9))[-1]
    assert last.h == pytest.approx(3.9e-3, rel=0.01)
    # At β = 2 the order of L∞ still wanders from row to row, in the paper too.
    assert (last.linf_order, last.l2_order) == pytest.approx(orders, abs=case.beta**2 / 20 + 0.01)


def test_the_linear_scheme_overshoots_the_jump_by_a_sixteenth():
    picture = error_picture(6, beta=0)
    assert picture[1::2, 64 + 1] == pytest.approx(-1 / 16, abs=1e-5)
    assert not picture[::2, ::2].any()  # the samples are kept
    assert np.abs(picture[:, 64 + 8 :]).max() < 1e-5


def test_strips_join_without_a_seam():
    line = np.arange(-140, 141) / 128
    exact = function(line, line[:, None], jump=True)
    whole = double(exact[::2, ::2, None], 2, h=1 / 64)[..., 0] - exact
    np.testing.assert_array_equal(error_picture(7, 2), whole[Rect(12, 12, 269, 269).slices])
