"""How numba is kept from doing the same work many times over.

Left alone, it optimises each function and turns it into machine code together with all that it
calls, so the simplex would be compiled again for every caller above it. Here a step stays LLVM
code, and only the kernel that needs it is optimised.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import cgutils, ir, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering, NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

_FOR_ARRAY_EXPRESSIONS = (InlineClosureLikes, NopythonRewrites)  # which allocate, as no step may


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Nothing, since the kernel's whole module is optimised."""
        module.data_layout = self._codegen._data_layout


class _StepLibrary(_Library):
    """A step's code, without that of its callees."""

    def finalize(self) -> None:
        self._finalized = True


class _KernelLibrary(_Library):
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith("_ZN7cpython"):  # Unpacks the arguments: long, but quick.
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        """Once, where numba makes a first round for the sake of reference counts."""
        passes = self._codegen._module_pass_manager(opt=2)
        manager, *builder = passes if isinstance(passes, tuple) else (passes,)  # as in numba 0.61
        manager.run(self._final_module, *builder)

    def finalize(self) -> None:
        libraries = self._linking_libraries
        for library in libraries:  # The list grows until it has every callee.
            if isinstance(library, _StepLibrary):
                callees = dict.fromkeys(library._linking_libraries)
                libraries.extend([callee for callee in callees if callee not in libraries])
        super().finalize()


class _StepLower(Lower):
    """Shorter code for what steps mostly do. An index may not count from the end."""

    def lower_inst(self, inst: Any) -> None:
        if not isinstance(inst, ir.Del):  # Without reference counts there is nothing to release.
            super().lower_inst(inst)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if (address := self._address(value, index)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        kind = self.typeof(value.name).dtype
        item = self.context.unpack_value(self.builder, kind, address)
        return self.context.cast(self.builder, item, kind, resty)

    def lower_setitem(self, target: Any, index: Any, value: Any, signature: Any) -> None:
        if (address := self._address(target, index)) is None:
            super().lower_setitem(target, index, value, signature)
            return
        kind = self.typeof(target.name).dtype
        item = self.loadvar(value.name)
        item = self.context.cast(self.builder, item, self.typeof(value.name), kind)
        self.context.pack_value(self.builder, kind, item, address)

    def _address(self, array: Any, index: Any) -> Any:
        """Of one element of a contiguous array; None for any other kind of indexing."""
        builder = self.builder
        array_type = self.typeof(array.name)
        index_type = self.typeof(index.name)
        several = isinstance(index_type, types.BaseTuple)
        kinds = list(index_type) if several else [index_type]
        if not (
            isinstance(array_type, types.Array)
            and (array_type.layout, array_type.ndim, array_type.aligned) == ("C", len(kinds), True)
            and all(isinstance(kind, types.Integer) for kind in kinds)
        ):
            return None
        members = self.loadvar(array.name)
        given = self.loadvar(index.name)
        field = self.context.data_model_manager[array_type].get_field_position
        parts = cgutils.unpack_tuple(builder, given, len(kinds)) if several else [given]
        offset = self.context.cast(builder, parts[0], kinds[0], types.intp)
        for axis in range(1, len(kinds)):
            length = builder.extract_value(members, [field("shape"), axis])
            position = self.context.cast(builder, parts[axis], kinds[axis], types.intp)
            offset = builder.add(builder.mul(offset, length), position)
        return builder.gep(builder.extract_value(members, field("data")), [offset])


@register_pass(mutates_CFG=True, analysis_only=False)
class _StepLowering(NativeLowering):
    _name = "step_lowering"
    lowering_class = _StepLower


class StepCompiler(Compiler):
    def define_pipelines(self) -> Any:
        (manager,) = super().define_pipelines()
        manager.passes = [
            (_StepLowering if stage is NativeLowering else stage, about)
            for stage, about in manager.passes
            if stage not in _FOR_ARRAY_EXPRESSIONS
        ]
        manager.finalize()
        return [manager]

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.library = _StepLibrary(state.targetctx.codegen(), function.__qualname__)
        state.flags.no_compile = True
        result = super().compile_extra(function)

        def entry_point(*arguments: Any) -> None:
            raise TypeError(f"only a kernel can call {function.__name__}")

        # Callers find a function's code by its entry point.
        state.targetctx.insert_user_function(entry_point, result.fndesc, [state.library])
        return result._replace(entry_point=entry_point)


class KernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with _without_collecting(), _remembering_operators():
            return super().compile_extra(function)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """The compiler makes millions of objects, which the collector would visit again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def _remembering_operators() -> Iterator[None]:
    """numba tries dozens of definitions for each `+` or `[]`. Its lock keeps other threads out."""
    resolve = types.Function.get_call_type
    known = {}

    def remembered(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or getattr(function.typing_key, "__module__", "") != "_operator":
            return resolve(function, context, arguments, keywords)
        key = (function, *arguments)
        if key not in known:
            known[key] = resolve(function, context, arguments, keywords)
        return known[key]

    types.Function.get_call_type = remembered
    try:
        yield
    finally:
        types.Function.get_call_type = resolve
