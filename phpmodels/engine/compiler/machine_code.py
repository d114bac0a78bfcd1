"""Compile an LLVM module for this processor, and keep the result on disk."""

import hashlib
import os
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite import binding as llvm

from phpmodels.support.caching import read_or_make, seal, unseal
from phpmodels.support.storage import cache_directory

_loaded: dict[str, Any] = {}


def load_module(source: str, announce: Callable[[], None]) -> tuple[Callable[[str], int], float]:
    """The address of each function by its name, and the seconds spent compiling: zero if it was cached."""
    digest = hashlib.sha256(f"{_processor()} {llvm.llvm_version_info} {source}".encode()).hexdigest()
    key = f"{digest}-{llvm.get_process_triple()}"
    seconds = 0.0

    def make() -> bytes:
        nonlocal seconds
        announce()
        started = time.perf_counter()
        code = _target().emit_object(_optimised(source))
        seconds = time.perf_counter() - started
        return seal(code)

    if key not in _loaded:
        code = read_or_make(cache_directory("kernels") / key, make, unseal)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _loaded[key] = engine
    return _loaded[key].get_function_address, seconds


def assembly(source: str) -> str:
    """The machine code that `load_module` makes, as text."""
    return str(_target().emit_assembly(_optimised(source)))


@cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot ask every system; the processor's name then implies them.
        features = ""
    # As Numba reads them for the driver, so that a cache can be made for another processor.
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    return name, os.environ.get("NUMBA_CPU_FEATURES", "" if "NUMBA_CPU_NAME" in os.environ else features)


def _target() -> Any:
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=1, reloc=relocation, jit=True)


def _optimised(source: str) -> Any:
    target = _target()
    module = llvm.parse_assembly(source)
    module.triple, module.data_layout = target.triple, str(target.target_data)
    module.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=1)
    options.loop_unrolling = False
    builder = llvm.create_pass_builder(target, options)
    builder.getModulePassManager().run(module, builder)
    return module
