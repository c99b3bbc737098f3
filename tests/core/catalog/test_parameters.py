"""Declared parameters: their checks, and their way through the settings."""

import pytest

from wdview.core.catalog.parameters import BETA, LINEAR, Parameter
from wdview.core.catalog.settings import Settings, unknown_keys

SHAPE = Parameter("tip_shape", "Tip", "choice", "round", "How tips end", choices=("round", "flat"))


@pytest.mark.parametrize(
    ("parameter", "value", "sentence"),
    [
        (BETA, 4.01, "β must be a number from 0 to 4, not “4.01”."),
        (BETA, True, "β must be a number from 0 to 4, not “True”."),
        (LINEAR, "yes", "linear must be true or false, not 'yes'."),
        (SHAPE, "sharp", "Tip must be round or flat, not 'sharp'."),
    ],
)
def test_a_bad_value_is_refused_with_what_is_accepted(parameter, value, sentence):
    with pytest.raises(ValueError) as caught:
        parameter.checked(value)
    assert str(caught.value) == sentence


def test_typed_text_becomes_a_value():
    assert (BETA.parse(" 1,5"), SHAPE.parse("Flat"), SHAPE.flag) == (1.5, "flat", "--tip-shape")


def test_a_value_outlives_a_method_that_lacks_it():
    settings = Settings.of(beta=1).but(method="lanczos").but(method="wd-weno")
    assert (settings.beta, settings == Settings.of(beta=1.0)) == (1, True)


def test_unknown_keys_are_named_and_do_not_stop_the_rest():
    stored = {"beta": 1, "glow": 2, "sheet": {"cell": [4, 4], "shear": 1}}
    assert unknown_keys(stored) == ["glow", "shear"]
    assert (Settings.from_dict(stored).beta, Settings.from_dict(stored).sheet.cell) == (1, (4, 4))


def test_a_value_is_stored_even_under_a_method_that_lacks_it():
    settings = Settings.of(method="lanczos", roundness=0.25)
    assert Settings.from_dict(settings.to_dict())["roundness"] == 0.25


@pytest.mark.parametrize("size", [(641, 320), (640, 321), (9, 5), (10, 4)])
def test_a_size_must_be_from_1_to_64_times_the_source(size):
    assert Settings.of(size=(640, 320)).result_size((10, 5)) == (640, 320)
    with pytest.raises(ValueError, match="from 10×5 to 640×320 for this image"):
        Settings.of(size=size).result_size((10, 5))
