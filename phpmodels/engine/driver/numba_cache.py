"""Keep a function that Numba compiles on disk.

Numba's own cache has no checksum, so it would run damaged machine code. It also fails on a truncated file or
a full disk, and lets two kinds of processor overwrite each other's entries. Only its serialisation is used.
That is private, so if it changes, the function is compiled in each process instead.
"""

import hashlib
import pickle
import sys
import warnings
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from phpmodels.support.caching import read_entry, read_or_make, seal, unseal

# What a private part of Numba raises once it has moved or changed.
CHANGED = (AttributeError, ImportError, TypeError, ValueError)


def keep_compiled(dispatcher: Any, folder: Path) -> Any:
    """Make a jitted function look in `folder` before it compiles. The folder must be one for its source."""
    if numba.config.DISABLE_JIT:
        return dispatcher
    compile_afresh = dispatcher.compile

    def make(signature: tuple[Any, ...]) -> bytes:
        from numba.core import serialize

        compile_afresh(signature)
        return seal(serialize.dumps(dispatcher.overloads[signature]._reduce()))

    def load(signature: tuple[Any, ...]) -> None:
        from numba.core.compiler_lock import global_compiler_lock

        with global_compiler_lock:
            if signature not in dispatcher.overloads:
                path = folder / f"{_prefix(dispatcher)}-{_digest(signature)}"
                content = read_or_make(path, lambda: make(signature), unseal)
                if signature not in dispatcher.overloads:
                    _install(dispatcher, content)

    def load_or_compile(signature: tuple[Any, ...]) -> Any:
        try:
            load(signature)
        except CHANGED as error:
            warnings.warn(
                f"With Numba {numba.__version__}, the solver cannot be cached ({error}), so each process "
                "compiles it anew. Results are not affected. Install the Numba that phpmodels asks for.",
                stacklevel=1,
            )
        return compile_afresh(signature)

    dispatcher.compile = load_or_compile
    return dispatcher


def holds_code(folder: Path, dispatcher: Any) -> bool:
    """Whether a folder has an undamaged entry of a function that this process can run."""
    try:
        return any(read_entry(path, unseal) for path in folder.glob(f"{_prefix(dispatcher)}-*"))
    except (OSError, *CHANGED):
        return False


def _install(dispatcher: Any, content: bytes) -> None:
    """What `Dispatcher.compile` does with a hit in its own cache."""
    from numba.core.compiler import CompileResult

    context = dispatcher.targetctx
    context.refresh()
    result = CompileResult._rebuild(context, *pickle.loads(content))
    context.insert_user_function(result.entry_point, result.fndesc, [result.library])
    dispatcher.add_overload(result)


def _prefix(dispatcher: Any) -> str:
    return f"{_environment()}-{_digest(dispatcher.__qualname__)}"


def _environment() -> str:
    """All that machine code depends on beside its source, so that unlike machines can share a folder."""
    from numba.core.registry import cpu_target

    processor = cpu_target.target_context.codegen().magic_tuple()
    versions = [library.__version__ for library in (numba, llvmlite, np)]
    return _digest(processor, versions, sys.implementation.cache_tag, getattr(sys, "abiflags", ""))


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
