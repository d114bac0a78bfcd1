"""How Numba compiles the driver, and how the driver calls a kernel."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.extending import intrinsic

from phpmodels.engine.compiler import banks
from phpmodels.engine.driver.numba_cache import holds_code, keep_compiled
from phpmodels.support.storage import cache_directory

Function = TypeVar("Function", bound=Callable[..., Any])


def _offered(**options: bool) -> dict[str, bool]:
    """Those of Numba's private options that it still has. Without them the driver is only slower."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


# Without Numba's runtime (`_nrt`) nothing allocates, and passing arrays costs no reference counting.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, **_offered(_nrt=False, no_cfunc_wrapper=True)}
_INNER = _OPTIONS | _offered(no_cpython_wrapper=True)


def _sources_digest() -> str:
    """Numba notices a change to the file of a cached function, but not to the files that it calls."""
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), Path(banks.__file__)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]


_CACHE = cache_directory("driver") / (_sources_digest() + ("-checked" if numba.config.BOUNDSCHECK else ""))


def _once_for_all_constants(dispatcher: Any) -> Any:
    """Numba would compile a function anew for each constant that it is given, which LLVM folds anyway."""
    if find := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda given, named: find([*map(numba.types.unliteral, given)], named)
    return dispatcher


def compiled(function: Function) -> Function:
    """For a function that only compiled code calls."""
    return _once_for_all_constants(numba.njit(function, **_INNER))


def inlined(function: Function) -> Function:
    """The same, for a small or hot one: passing the driver's memory costs more than many a body."""
    return _once_for_all_constants(numba.njit(function, forceinline=True, **_INNER))


def entry_point(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, with all that it uses."""
    return keep_compiled(numba.njit(function, nogil=True, **_OPTIONS), _CACHE)


def is_cached(driver: Callable[..., Any]) -> bool:
    """Whether an earlier process has compiled an entry point."""
    return holds_code(_CACHE, driver)


@intrinsic
def call(typing: Any, program: Any, arrays: Any) -> Any:
    """Call the machine code at an address with the data pointers of a tuple of arrays."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointers = [
            context.make_array(kind)(context, builder, builder.extract_value(arguments[1], k)).data
            for k, kind in enumerate(arrays)
        ]
        function = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        builder.call(builder.inttoptr(arguments[0], function.as_pointer()), pointers)

    return numba.void(program, arrays), generate
