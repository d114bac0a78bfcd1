"""Compile an LLVM module for this processor, and keep the result on disk."""

import contextlib
import hashlib
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite import binding as llvm

from phpmodels.storage import atomic_path, cache_directory

_CHECKSUM_SIZE = hashlib.sha256().digest_size
_loaded: dict[str, Any] = {}


def load_module(source: str, announce: Callable[[], None]) -> tuple[Callable[[str], int], float]:
    """The address of each function by its name, and the seconds spent compiling: zero if it was cached."""
    key = hashlib.sha256(f"{_processor()} {llvm.llvm_version_info} {source}".encode()).hexdigest()
    seconds = 0.0
    if key not in _loaded:
        code = _read(key)
        if code is None:
            announce()
            started = time.perf_counter()
            code = _target().emit_object(_optimised(source))
            seconds = time.perf_counter() - started
            _write(key, code)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _loaded[key] = engine
    return _loaded[key].get_function_address, seconds


@cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot ask every system; the processor's name then implies them.
        features = ""
    return llvm.get_host_cpu_name(), features


def _target() -> Any:
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=2, reloc=relocation, jit=True)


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


def _read(key: str) -> bytes | None:
    """Cached code, unless it is missing or damaged."""
    try:
        content = (cache_directory("kernels") / key).read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_SIZE], content[_CHECKSUM_SIZE:]
    return code if hashlib.sha256(code).digest() == checksum else None


def _write(key: str, code: bytes) -> None:
    # A cache that cannot be written only costs time.
    with contextlib.suppress(OSError), atomic_path(cache_directory("kernels") / key) as scratch:
        scratch.write_bytes(hashlib.sha256(code).digest() + code)
