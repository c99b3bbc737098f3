"""The installed program on an X server, seen and driven from outside."""

import json
import os
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import Image, ImageGrab

from tests.gui.driver import blobs, blocks
from tests.support import PROJECT, program
from wdview import upscale


class Desktop:
    def __init__(self, display, folder):
        self.env = {**os.environ, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}
        self.env |= {"WDVIEW_CONFIG_DIR": str(folder), "PYTHONPATH": str(PROJECT)}
        self.folder, self.app = folder, None

    def start(self, **more):
        Image.fromarray(blobs()).save(self.folder / "picture.png")
        chosen = {"version": 1, "chosen_methods": {"smooth": "wd-weno"}}
        (self.folder / "preferences.json").write_text(json.dumps(chosen))
        command = [sys.executable, "-m", "wdview", "picture.png"]
        self.app = subprocess.Popen(
            command, cwd=self.folder, env=self.env | more, stderr=subprocess.PIPE
        )

    def do(self, *words):
        subprocess.run([program("xdotool"), *map(str, words)], env=self.env, check=True)

    def press(self, *keys):
        """There is no window manager to hand out the focus."""
        self.do("search", "--onlyvisible", "--name", "picture.png", "windowfocus", "--sync")
        time.sleep(0.3)
        self.do("key", *keys)

    def find(self, pixels):
        """Wait until exactly these pixels are on the screen, and return their corner."""
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and self.app.poll() is None:
            screen = np.asarray(ImageGrab.grab(xdisplay=self.env["DISPLAY"]))
            for top, left in np.argwhere((screen == pixels[0, 0]).all(axis=2))[:2000]:
                if np.array_equal(
                    screen[top : top + len(pixels), left : left + pixels.shape[1]], pixels
                ):
                    return int(left), int(top)
            time.sleep(0.1)
        pytest.fail("the picture never appeared")

    def quit(self):
        self.press("ctrl+q")
        errors = self.app.communicate(timeout=20)[1]
        assert self.app.returncode == 0
        assert b"Traceback" not in errors


@pytest.fixture
def desktop(tmp_path):
    program("xdotool")
    # Without -noreset, each screenshot's end would restart the server under a starting app.
    options = "-displayfd 1 -screen 0 1280x720x24 -nolisten tcp -noreset"
    command = [program("Xvfb"), *options.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        desktop = Desktop(f":{int(server.stdout.readline())}", tmp_path)
        yield desktop
        with desktop.app:
            desktop.app.kill()
        server.terminate()


@pytest.mark.parametrize("scaling", ["1", "1.25", "1.5"])
def test_the_screen_shows_exact_pixels_in_line_at_any_display_scaling(desktop, scaling):
    desktop.start(QT_SCALE_FACTOR=scaling)
    original = desktop.find(blocks(blobs(), 12))  # Fit is 300 %
    result = desktop.find(blocks(upscale(blobs(), 4), 3))
    assert original[1] == result[1]
    desktop.press("1", "ctrl+Down")
    desktop.find(upscale(blobs(), 4, beta=1.9))
    desktop.quit()


def test_the_first_run_shows_the_original_and_can_be_closed_while_it_compiles(desktop, tmp_path):
    desktop.start(WDVIEW_CACHE_DIR=str(tmp_path / "cache"))
    desktop.find(blocks(blobs(), 12))
    desktop.quit()
    assert not list((tmp_path / "cache").glob("*doubling*/*_centres*.nbc")), "it did not wait"
    assert "picture.png" in (tmp_path / "preferences.json").read_text("utf-8")
