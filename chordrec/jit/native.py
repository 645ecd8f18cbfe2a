"""Taking a function's machine code from Numba, and calling it without Numba.

Numba's calling convention has a pointer to the result, a pointer to an exception, and then the arguments.
An array is two owners, its size, its item size, its data, its shape and its strides. The status is returned.
"""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

_SUCCESS = (0, -2)  # with a result, and with None
_FROM_C = ("sqrt", "sqrtf")  # every Python has the C library loaded
_ARRAY_FIELDS = 5  # before the shape and the strides
_SCALARS: dict[type, Any] = {
    bool: ctypes.c_int8,
    int: ctypes.c_int64,
    float: ctypes.c_double,
    np.int64: ctypes.c_int64,
    np.float32: ctypes.c_float,
    np.float64: ctypes.c_double,
}


class MachineCode(NamedTuple):
    symbol: str
    has_result: bool
    object_file: bytes


@cache
def host() -> tuple[str, str, str]:
    """The platform, the processor and its features. Code made for one host may not run on another."""
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every processor
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def machine_code(dispatcher: Any, args: Sequence[Any]) -> MachineCode | None:
    """None unless the code stands alone and takes these arguments as `Routine` would pass them."""
    import numba
    from llvmlite import binding as llvm

    if not all(isinstance(value, np.ndarray) or type(value) in _SCALARS for value in args):
        return None
    types = tuple(map(numba.typeof, args))
    dispatcher.compile(types)
    compiled = dispatcher.overloads[types]
    symbol, result = compiled.fndesc.mangled_name, compiled.signature.return_type
    module = llvm.parse_assembly(dispatcher.inspect_llvm(types))
    needed = [each.name for each in (*module.functions, *module.global_variables) if each.is_declaration]
    if (
        result not in (numba.none, numba.int64)
        or not all(name.startswith("llvm.") or name in _FROM_C for name in needed)
        or len(list(module.get_function(symbol).arguments)) != len(_parameters(args))
    ):
        return None
    return MachineCode(symbol, result == numba.int64, _target().emit_object(module))


class Routine:
    """Machine code, loaded. It must be given arguments of the same kinds as those it was made for."""

    def __init__(self, code: MachineCode, args: Sequence[Any]) -> None:
        from llvmlite import binding as llvm

        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())  # it owns the code
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
        self._engine.finalize_object()
        prototype = ctypes.CFUNCTYPE(ctypes.c_int32, *_parameters(args))
        self._function, self._code = prototype(self._engine.get_function_address(code.symbol)), code

    def __call__(self, *args: Any) -> int | None:
        result, exception = ctypes.c_int64(), ctypes.c_void_p()
        words: list[Any] = [ctypes.byref(result), ctypes.byref(exception)]
        for value in args:
            if isinstance(value, np.ndarray):
                words += (0, 0, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides)
            else:
                words.append(value)
        if self._function(*words) not in _SUCCESS:
            raise RuntimeError(f"the kernel {self._code.symbol} raised an exception")
        return result.value if self._code.has_result else None


def _parameters(args: Sequence[Any]) -> list[Any]:
    parameters: list[Any] = [ctypes.c_void_p, ctypes.c_void_p]
    for value in args:
        if isinstance(value, np.ndarray):
            parameters += [ctypes.c_int64] * (_ARRAY_FIELDS + 2 * value.ndim)
        else:
            parameters.append(_SCALARS[type(value)])
    return parameters


def _target() -> Any:
    """As Numba sets up its own."""
    from llvmlite import binding as llvm

    triple, cpu, features = host()
    relocation = "static" if triple.startswith("x86") else "pic" if triple.startswith("p") else "default"
    return llvm.Target.from_triple(triple).create_target_machine(cpu, features, 3, relocation, jit=True)
