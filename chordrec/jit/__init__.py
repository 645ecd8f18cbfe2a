"""The one way that kernels are compiled.

Numba compiles them, but importing it takes longer than analysing a song, even when its cache is warm. So
the machine code is kept here instead, and a later process runs it without Numba.
"""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cached_property, update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from chordrec._version import __version__
from chordrec.jit import native, store

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering lets sums vectorise. Infinities must stay meaningful: impossible states score minus infinity.
_FAST_MATH = ("reassoc", "contract", "arcp", "nsz")
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True, "_nrt": False}
_KEEPS_MACHINE_CODE = sys.platform == "linux" and sys.maxsize > 2**32  # elsewhere, Numba's own cache serves
_COMPILING = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the result on disk wherever that is possible.

    A kernel is plain loops over arrays and numbers, which may call other kernels. It makes no arrays, and
    returns nothing or an integer, unless only other kernels call it.
    """
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return function
    return cast(Function, update_wrapper(Kernel(cast(FunctionType, function)), function))


class Kernel:
    def __init__(self, function: FunctionType) -> None:
        self.py_func = function
        self._versions: dict[Hashable, Callable[..., Any]] = {}

    def __call__(self, *args: Any) -> Any:
        kinds = tuple(map(_kind, args))
        if kinds not in self._versions:
            with _COMPILING:
                self._versions[kinds] = self._version_for(args, kinds)
        return self._versions[kinds](*args)

    def _version_for(self, args: tuple[Any, ...], kinds: Hashable) -> Callable[..., Any]:
        if not _KEEPS_MACHINE_CODE:
            return self._plain
        identity = repr((__version__, _FAST_MATH, _OPTIONS, native.host(), self._definition(), kinds))
        place = store.Place(self.py_func, identity)
        if (code := place.read()) is None:
            if (code := native.machine_code(self._bare, args)) is None:
                return self._plain
            place.write(code)
        return native.Routine(code, args)

    def _definition(self) -> object:
        """All that the machine code depends on: the body, and the constants and kernels that it names."""
        code, scope = self.py_func.__code__, self.py_func.__globals__
        named = [scope.get(name) for name in code.co_names]
        used = [x._definition() for x in named if isinstance(x, Kernel)]
        constants = [x for x in named if isinstance(x, int | float | tuple | np.number)]
        return code.co_code, code.co_consts, code.co_names, constants, used

    def _dispatcher(self, **options: Any) -> Any:
        import numba

        return numba.jit(self.py_func, nopython=True, fastmath=set(_FAST_MATH), **_OPTIONS, **options)

    @cached_property
    def _bare(self) -> Any:
        """Without the wrapper through which Python would call it."""
        return self._dispatcher(no_cpython_wrapper=True)

    @cached_property
    def _plain(self) -> Any:
        dispatcher = self._dispatcher()
        with suppress(RuntimeError):  # a read-only install, and no home directory
            dispatcher.enable_caching()
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        """Numba asks this when one kernel calls another."""
        return self._bare._numba_type_


def _kind(value: Any) -> object:
    """Values of one kind have the same type in Numba."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.aligned, flags.writeable
    return type(value)
