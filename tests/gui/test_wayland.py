"""The program under a Wayland compositor, seen in the compositor's own screenshots."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.gui.driver import blobs, read
from tests.support import PROJECT, program
from wdview import upscale


def holds(screen, pixels):
    """Whether these pixels are on the screen, as squares of any size."""
    for side in range(1, 10):
        wanted = pixels.repeat(side, axis=0).repeat(side, axis=1)
        for top, left in np.argwhere((screen == wanted[0, 0]).all(axis=2))[:500]:
            if np.array_equal(
                screen[top : top + len(wanted), left : left + wanted.shape[1]], wanted
            ):
                return True
    return False


@pytest.mark.parametrize("scaling", [1, 2])
def test_the_compositor_shows_exact_pixels_and_the_program_ends_cleanly(tmp_path, scaling):
    weston = program("weston")
    Image.fromarray(blobs()).save(tmp_path / "picture.png")
    expected = upscale(blobs(), 4, method="weno-fitted")
    # Not in tmp_path: a socket's path may be 108 bytes at most.
    with tempfile.TemporaryDirectory() as runtime:
        env = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
        env |= {"XDG_RUNTIME_DIR": runtime, "WAYLAND_DISPLAY": "test", "QT_QPA_PLATFORM": "wayland"}
        env |= {"WDVIEW_CONFIG_DIR": str(tmp_path), "PYTHONPATH": str(PROJECT)}
        options = "--backend=headless-backend.so --use-pixman --socket=test --no-config --debug"
        size = f"--width=1280 --height=800 --scale={scaling}"
        start = {"cwd": tmp_path, "env": env, "stderr": subprocess.DEVNULL}
        deadline, shown = time.monotonic() + 90, False
        with subprocess.Popen([weston, *options.split(), *size.split()], **start) as compositor:
            try:
                while not Path(runtime, "test").exists() and time.monotonic() < deadline:
                    time.sleep(0.05)
                command = [sys.executable, "-m", "wdview", "picture.png"]
                with subprocess.Popen(command, **start | {"stderr": subprocess.PIPE}) as app:
                    while not shown and app.poll() is None and time.monotonic() < deadline:
                        time.sleep(0.5)
                        subprocess.run([Path(weston).with_name("weston-screenshooter")], **start)
                        for shot in tmp_path.glob("wayland-screenshot*.png"):
                            shown = holds(read(shot)[..., :3], expected)
                            shot.replace(tmp_path / "screen.png")
                    app.terminate()
                    errors = app.communicate(timeout=20)[1].decode()
            finally:
                compositor.terminate()
    assert shown, errors
    assert (app.returncode, "Traceback" in errors) == (0, False)
