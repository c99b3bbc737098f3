"""The processor that numba compiles for: its level, and how many samples one vector holds."""

import os

import llvmlite.binding as llvm
from numba.core import codegen, config

_V3 = {"+avx2", "+fma", "+bmi", "+bmi2", "+f16c", "+lzcnt", "+movbe"}
_V4 = _V3 | {"+avx512f", "+avx512bw", "+avx512cd", "+avx512dq", "+avx512vl"}


def level_for(triple: str, features: str) -> str:
    """LLVM's name for the best of the standard levels that a processor reaches.

    >>> level_for("x86_64-pc-windows-msvc", "+avx,-avx2"), level_for("arm64-apple-darwin", "+neon")
    ('x86-64', 'generic')
    """
    if not triple.startswith("x86_64"):
        return "generic"
    flags = set(features.split(","))
    return "x86-64-v4" if flags >= _V4 else "x86-64-v3" if flags >= _V3 else "x86-64"


def lanes_for(triple: str, name: str, features: str) -> int:
    """The vector width for a processor, which is described in LLVM's terms.

    On x86 a vector is one register: with two to a vector, half of the 16 registers are lost and
    the kernels spill. NEON has 32 registers of four floats, so there a vector takes two.

    >>> lanes_for("x86_64-unknown-linux-gnu", "znver3", "+avx,+avx2,-avx512f")
    8
    """
    if not triple.startswith("x86_64"):
        return 8
    flags = features.split(",")
    if "+avx512f" in flags:
        return 16
    if "-avx2" in flags:
        return 4
    if "+avx2" in flags and "-avx512f" in flags:
        return 8
    # The rest follows from the processor's name, which only LLVM can look up.
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(triple).create_target_machine(name, features)
    probe = "define <16 x float> @f(<16 x float> %a) { %b = fadd <16 x float> %a, %a\n"
    assembly = machine.emit_assembly(llvm.parse_assembly(probe + "ret <16 x float> %b }"))
    return 16 if "zmm" in assembly else 8 if "ymm" in assembly else 4


_TRIPLE = llvm.get_process_triple()
_NAME = llvm.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME
_FEATURES = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
_FORCED = os.environ.get("WDVIEW_LANES")  # lets tests run every width on one machine

LANES = int(_FORCED) if _FORCED in ("4", "8", "16") else lanes_for(_TRIPLE, _NAME, _FEATURES)
# A processor that is given by its name alone is a level of its own.
LEVEL = level_for(_TRIPLE, _FEATURES) if _FEATURES else _NAME
