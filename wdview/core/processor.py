"""How many samples one vector holds, on the processor that numba compiles for."""

import os

import llvmlite.binding as llvm
from numba.core import codegen, config

WIDTHS = (4, 8, 16)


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
    if "+avx" in flags and "-avx512f" in flags:
        return 8
    # The rest follows from the processor's name, which only LLVM can look up.
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(triple).create_target_machine(name, features)
    probe = "define <16 x float> @f(<16 x float> %a) { %b = fadd <16 x float> %a, %a\n"
    assembly = machine.emit_assembly(llvm.parse_assembly(probe + "ret <16 x float> %b }"))
    return 16 if "zmm" in assembly else 8 if "ymm" in assembly else 4


def _lanes() -> int:
    """`WDVIEW_LANES` lets tests run every width on one machine. The pixels are the same."""
    forced = os.environ.get("WDVIEW_LANES", "")
    if forced in map(str, WIDTHS):
        return int(forced)
    name = llvm.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME
    features = config.CPU_FEATURES
    if features is None:
        features = codegen.get_host_cpu_features()
    return lanes_for(llvm.get_process_triple(), name, features)


LANES = _lanes()
