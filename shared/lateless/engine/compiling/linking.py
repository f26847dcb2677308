"""Compiles a function that only kernels call as far as LLVM's intermediate code, and no further.

numba would optimise it together with all that it calls and turn it into machine code, at every level
of the calls. Only the kernel's own copy ever runs, so that is the one to optimise.
"""

from types import SimpleNamespace
from typing import Any

from numba.core import codegen, compiler


class _ForLinking(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        # Once it is final, numba asks for this only to tell the machine code where its environment is.
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class ForLinking(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _ForLinking(target.codegen(), "inner"), *rest)
