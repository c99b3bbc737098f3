"""One compiled kernel as the app stores it, and making a Python function of it."""

import ctypes
import hashlib
import mmap
import pickle
import struct
import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from numba import _dynfunc, _helperlib
from numba.core.runtime import _nrt_python

_CHECKSUM = 32  # bytes of SHA-256 at the start of each file
_MEM_COMMIT_AND_RESERVE, _PAGE_READWRITE, _PAGE_EXECUTE_READ = 0x3000, 0x04, 0x20
_in_use: list[object] = []  # an array that a kernel returned may outlive the kernel


class MachineCode(NamedTuple):
    """All numbers are offsets into `image`."""

    image: bytes
    entry: int
    # (place, symbol, addend): the symbol's address plus the addend goes there. "" is the image.
    addresses: list[tuple[int, str, int]]
    # Where numba expects each function's environment, and the constants in it. The kernel is first.
    environments: list[tuple[int, list[object]]]


Variants = dict[tuple[Any, ...], MachineCode]  # by the kinds of the arguments


def write(path: Path, variants: Variants) -> None:
    packed = zlib.compress(pickle.dumps(variants))
    path.write_bytes(hashlib.sha256(packed).digest() + packed)


def read(path: Path) -> Variants:
    """Nothing, if the file is absent or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return {}
    checksum, packed = stored[:_CHECKSUM], stored[_CHECKSUM:]
    is_whole = hashlib.sha256(packed).digest() == checksum
    return pickle.loads(zlib.decompress(packed)) if is_whole else {}


def load(code: MachineCode, name: str) -> Callable[..., Any]:
    """Do what LLVM does with a cached kernel: copy it to memory and fill in the addresses."""
    memory = _new_pages(len(code.image))
    memory.raw, start = code.image, ctypes.addressof(memory)
    for place, symbol, addend in code.addresses:
        struct.pack_into("<Q", memory, place, (address_of(symbol) if symbol else start) + addend)
    environments = []
    for place, constants in code.environments:
        environments.append(environment := _dynfunc.Environment({}))
        environment.consts[:] = constants
        struct.pack_into("<Q", memory, place, id(environment))
    _make_executable(start, len(memory))
    _in_use.append((memory, environments))
    module = sys.modules[__name__]
    return _dynfunc.make_function(module, name, "", start + code.entry, environments[0], ())


@cache
def address_of(symbol: str) -> int:
    """Of a function or a variable of numba, Python or the C library. Raises `LookupError`."""
    if symbol in _helpers():
        return _helpers()[symbol]
    names = ("ucrtbase", "ntdll") if sys.platform == "win32" else ("libc.so.6", "libm.so.6")
    for library in ctypes.pythonapi, *map(ctypes.CDLL, names):
        try:
            return ctypes.addressof(ctypes.c_char.in_dll(library, symbol))
        except ValueError:
            continue
    raise LookupError(f"No library has the symbol {symbol}.")


@cache
def _helpers() -> dict[str, int]:
    _nrt_python.memsys_use_cpython_allocator()
    runtime = _nrt_python.c_helpers.items()
    return {
        **{f"numba_{name}": address for name, address in _helperlib.c_helpers.items()},
        **{name if name[0] == "_" else f"NRT_{name}": address for name, address in runtime},
    }


def _new_pages(size: int) -> ctypes.Array[ctypes.c_char]:
    kind = ctypes.c_char * size
    if sys.platform != "win32":
        return kind.from_buffer(mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE))
    # There, what `mmap` gives can never be made executable.
    allocate = ctypes.WinDLL("kernel32").VirtualAlloc
    allocate.restype = ctypes.c_void_p
    start = allocate(None, ctypes.c_size_t(size), _MEM_COMMIT_AND_RESERVE, _PAGE_READWRITE)
    if not start:
        raise MemoryError
    return kind.from_address(start)


def _make_executable(start: int, size: int) -> None:
    span = ctypes.c_void_p(start), ctypes.c_size_t(size)
    if sys.platform == "win32":
        before = ctypes.byref(ctypes.c_ulong())
        done = ctypes.WinDLL("kernel32").VirtualProtect(*span, _PAGE_EXECUTE_READ, before)
    else:
        done = ctypes.CDLL("libc.so.6").mprotect(*span, mmap.PROT_READ | mmap.PROT_EXEC) == 0
    if not done:
        raise ValueError(
            "This system's security settings keep wdview from running its compiled code. "
            "Ask an administrator to allow it."
        )
