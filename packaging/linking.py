"""Turning a kernel from numba's cache into machine code that `prebuilt` can run without LLVM.

On x86-64, numba writes an ELF object even for Windows, and in the large code model, where each
reference is a whole address. Anything else stops the build.
"""

import pickle
import struct
from typing import Any, NamedTuple

from numba import types
from numba.np.numpy_support import as_dtype
from prebuilt.machine_code import MachineCode, address_of

# From the ELF specification and its supplement for x86-64.
_SYMBOLS, _RELOCATIONS = 2, 4
_WRITABLE, _LOADED = 1, 2
_UNDEFINED, _COMMON = 0, 0xFFF2
_WHOLE_ADDRESS = 1
_X86_64 = 62


class _Section(NamedTuple):
    name: int
    kind: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int
    entry_size: int


def linked(payload: bytes) -> tuple[str, tuple[Any, ...], MachineCode]:
    """The kernel's full name, the kinds of its arguments, and its code."""
    library, function, environment, signature, *_, others = pickle.loads(payload)
    image, places, addresses = _lay_out(library[2][0])
    constants = {each.env_name: list(each.consts) for each in (environment, *others)}
    environments = [(places[name], values) for name, values in constants.items()]
    code = MachineCode(image, places[function.llvm_cpython_wrapper_name], addresses, environments)
    return f"{function.modname}.{function.qualname}", tuple(map(_kind, signature.args)), code


def _kind(numba_type: Any) -> Any:
    """The type as `prebuilt.jit` compares it with an argument."""
    if isinstance(numba_type, types.Array) and numba_type.layout != "F":
        return as_dtype(numba_type.dtype).str, numba_type.ndim, numba_type.layout == "C"
    if isinstance(numba_type, types.BaseTuple):
        return tuple(map(_kind, numba_type))
    if isinstance(numba_type, types.Number | types.Boolean):
        return as_dtype(numba_type).str
    raise NotImplementedError(f"The app cannot pass {numba_type} to a kernel.")


def _lay_out(elf: bytes) -> tuple[bytes, dict[str, int], list[tuple[int, str, int]]]:
    """The sections end to end, where each symbol lies among them, and the addresses to fill in."""
    if elf[:5] != b"\x7fELF\x02" or elf[18] != _X86_64:
        raise NotImplementedError("The kernel is not an ELF object for x86-64.")
    table, count, names = struct.unpack_from("<Q12xHH", elf, 40)
    sections = [
        _Section(*struct.unpack_from("<2I4Q2I2Q", elf, table + 64 * n)) for n in range(count)
    ]

    def content(section: _Section) -> bytes:
        return elf[section.offset : section.offset + section.size]

    def text(strings: int, offset: int) -> str:
        start = sections[strings].offset + offset
        return elf[start : elf.index(0, start)].decode()

    image = bytearray()

    def append(data: bytes, alignment: int) -> int:
        image.extend(bytes(-len(image) % max(alignment, 1)) + data)
        return len(image) - len(data)

    starts = {}
    for number, section in enumerate(sections):
        # Kernels report errors by return value, so nothing ever unwinds through them.
        if section.flags & _LOADED and text(names, section.name) != ".eh_frame":
            if section.flags & _WRITABLE and section.size:
                raise NotImplementedError("The kernel has a global variable.")
            starts[number] = append(content(section), section.alignment)

    (listing,) = (section for section in sections if section.kind == _SYMBOLS)
    symbols, places = [], {}
    for offset, home, value, size in struct.iter_unpack("<I2xHQQ", content(listing)):
        name = text(listing.link, offset)
        if home == _COMMON:  # the place for an environment; its value is its alignment
            places[name] = append(bytes(size), value)
        elif home in starts:
            places[name] = starts[home] + value
        is_here = home == _COMMON or home in starts
        symbols.append(("", places[name]) if is_here else (name if home == _UNDEFINED else None, 0))

    addresses = []
    for section in sections:
        if section.kind == _RELOCATIONS and section.info in starts:
            for offset, kind, number, addend in struct.iter_unpack("<QIIq", content(section)):
                symbol, place = symbols[number]
                if kind != _WHOLE_ADDRESS or symbol is None:
                    raise NotImplementedError(f"The kernel has a relocation of type {kind}.")
                if symbol:
                    address_of(symbol)  # fail now, and not in the app
                addresses.append((starts[section.info] + offset, symbol, place + addend))
    return bytes(image), places, addresses
