"""Every method's pixels on two systems: `record` them on one, and `compare` them on the other.

The work runs on the window's own worker thread. The comparison starts itself again with the
small default stack that macOS gives a thread, and on ARM it checks that the kernels use NEON.
"""

import os
import platform
import re
import subprocess
import sys
import tempfile

import numpy as np

MAC_STACK = 512 << 10


def results():
    from wdview import upscale
    from wdview.core.catalog.registry import METHODS

    y, x = np.indices((27, 37))
    noise = np.random.default_rng(0).integers(0, 256, (27, 37, 4), np.uint8)
    palette = np.uint8([[0, 0, 0, 0], [20, 20, 20, 255], [250, 200, 40, 255], [30, 90, 220, 255]])
    sprite = palette[((np.hypot(x - 9, y - 7) // 3 + (2 * x + y) // 17) % 4).astype(int)]
    photo = np.dstack([sprite[..., :3] // 2 + noise[..., :3] // 4, np.full_like(x, 255)])
    return {
        f"{method.id} {name} x{scale}": upscale(source, scale, method=method.id, beta=beta)
        for method in METHODS
        for name, source in (("sprite", sprite), ("photo", photo.astype(np.uint8)))
        for scale, beta in ((2, 2), (3.3, 1.3), (8, 2))
    }


def on_the_windows_worker(work):
    from PySide6.QtCore import QCoreApplication

    from wdview.gui.qt.jobs import Latest

    app, outcome = QCoreApplication([]), []
    worker = Latest(app)
    for signal in worker.done, worker.failed:
        signal.connect(lambda value: (outcome.append(value), app.quit()))
    worker.submit(work)
    app.exec()
    worker.shutdown()
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0]


def visible(pixels):
    """Times alpha, since the colour of a nearly clear pixel is a quotient of two tiny numbers."""
    return np.dstack([pixels[..., :3] * (pixels[..., 3:] / 255), pixels[..., 3]])


def neon_shares():
    """For each kernel that was compiled here, its vector instructions among all float ones."""
    from wdview.core.kernels.cache import is_kernel

    modules = [module for name, module in sys.modules.items() if name.startswith("wdview.")]
    for kernel in {
        value for module in modules for value in vars(module).values() if is_kernel(value)
    }:
        assembly = "".join(kernel.inspect_asm().values())
        operands = re.findall(r"\bf(?:add|sub|mul|div|ml[as]|madd|msub)\s+([vsd])\d", assembly)
        if len(operands) > 10:
            yield f"{kernel.__module__}.{kernel.__name__}", operands.count("v") / len(operands)


def compare(path):
    recorded, found = np.load(path), on_the_windows_worker(results)
    gaps = {name: np.abs(visible(found[name]) - visible(recorded[name])).max() for name in recorded}
    equal = sum(np.array_equal(found[name], recorded[name]) for name in recorded)
    print(f"{platform.system()} on {platform.machine()}: {equal} of {len(gaps)} results are equal.")
    print(f"The largest difference is {max(gaps.values()):.2f} levels.")
    # One level of colour and one of alpha can meet in a product, hence the small allowance.
    faults = [f"{name} differs by {gap:.1f} levels" for name, gap in gaps.items() if gap > 1.5]
    if platform.machine().lower() in ("aarch64", "arm64"):
        shares = dict(sorted(neon_shares()))
        for name, share in shares.items():
            print(f"NEON: {share:4.0%} of the arithmetic in {name}")
        for family in "weno.doubling", "weno.tensor", "methods.fitted", "methods.separable":
            if max((share for name, share in shares.items() if family in name), default=0) < 0.9:
                faults.append(f"the kernels of {family} do not use NEON")
    for fault in faults:
        print(f"FAILED: {fault}")
    return int(bool(faults))


def compare_with_a_small_stack(path):
    """glibc takes a thread's default stack from a limit that it reads when a program starts."""
    command = [sys.executable, "-m", "tests.across_platforms", "compare-here", path]
    if sys.platform == "linux":
        # The shell sets it, since qemu does not pass on a limit that its guest sets.
        command = ["sh", "-c", f'ulimit -s {MAC_STACK >> 10} && exec "$@"', "sh", *command]
    with tempfile.TemporaryDirectory() as cache:  # compiling is what takes the most stack
        return subprocess.call(command, env=os.environ | {"WDVIEW_CACHE_DIR": cache})


if __name__ == "__main__":
    task, file = sys.argv[1:]
    if task == "record":
        np.savez_compressed(file, **results())
    else:
        status = compare(file) if task == "compare-here" else compare_with_a_small_stack(file)
        sys.stdout.flush()
        os._exit(int(bool(status)))  # the worker's thread may still be waiting for more
