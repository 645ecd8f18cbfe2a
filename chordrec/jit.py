"""The one way that kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering lets sums vectorise. Infinities must stay meaningful: impossible states score minus infinity.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_QUICK_CACHE_VERSIONS = (
    (0, 60),
    (0, 68),
)  # the first and last Numba whose insides `_QuickCache` was tried on


def kernel(function: Function) -> Function:
    """Compile `function` with Numba on first use, and cache it on disk wherever that is possible.

    A kernel is plain loops over arrays: no strings, and no calls to BLAS.
    """
    compiled: Any = numba.njit(nogil=True, fastmath=_FAST_MATH, error_model="numpy", no_cfunc_wrapper=True)(
        function
    )
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError):  # a read-only install, and no home directory
            if _QUICK_CACHE_VERSIONS[0] <= numba.version_info.short <= _QUICK_CACHE_VERSIONS[1]:
                compiled._cache = _QuickCache(function)
            else:
                compiled.enable_caching()
    return cast(Function, compiled)


class _QuickCache(numba.core.caching.FunctionCache):
    """Loads machine code without first preparing the whole compiler, which imports SciPy's linear algebra
    and takes longer than analysing a song. Plain loops need only Numba's memory runtime."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        numba.core.runtime.rtsys.initialize(target_context)
        with suppress(OSError):
            return self._load_overload(sig, target_context)
        return None
