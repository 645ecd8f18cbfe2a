"""The one way that kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering lets sums vectorise. Infinities must stay meaningful: impossible states score minus infinity.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": _FAST_MATH,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,  # without its memory runtime, Numba compiles sooner and counts no references
}
_QUICK_CACHE_VERSIONS = (
    (0, 60),
    (0, 68),
)  # the Numbas whose insides `_QuickCache` is known to fit


def kernel(function: Function) -> Function:
    """Compile `function` with Numba on first use, and cache it on disk wherever that is possible.

    A kernel is plain loops over arrays: it makes none itself, and uses no strings and no BLAS.
    """
    compiled: Any = numba.njit(**_OPTIONS)(function)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # a read-only install, and no home directory
            if _QUICK_CACHE_VERSIONS[0] <= numba.version_info.short <= _QUICK_CACHE_VERSIONS[1]:
                compiled._cache = _QuickCache(function)
            else:
                compiled.enable_caching()
    return cast(Function, compiled)


class _QuickCache(FunctionCache):
    """Loads machine code without first preparing the whole compiler, which imports SciPy's linear algebra
    and takes longer than analysing a song. Plain loops need none of it."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(OSError):
            return self._load_overload(sig, target_context)
        return None
