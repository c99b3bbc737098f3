import os

import pytest

from tests.support import SHARED

os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture(scope="session")
def shared():
    """The folder of public test images."""
    if not SHARED.is_dir():
        pytest.skip("the public test images are not in ../shared/images")
    return SHARED
