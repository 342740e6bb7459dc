"""The kernels' decorators rely on options that numba does not document. Each must still have its effect."""

import numpy as np
import pytest

import chipbench
from chipbench_plugins._shared import kernels


def compiled(decorator, body, **names):
    """Its source is in no file, so it is never cached, and its code can be inspected."""
    exec(f"def function(values): return {body}", names)
    return decorator(names["function"])


def llvm_of(decorator):
    function = compiled(decorator, "values")
    function.compile("(float64[::1],)")
    return function.inspect_llvm(function.signatures[0])


@pytest.fixture(scope="module")
def plain():
    return llvm_of(chipbench.jit)


@pytest.mark.parametrize("name", ["kernel", "inlined", "subroutine", "expanded"])
def test_no_references_are_counted(name, plain):
    assert "NRT_incref" in plain and "NRT_incref" not in llvm_of(getattr(kernels, name))


@pytest.mark.parametrize("wrapper", ["@_ZN7cpython", "@cfunc."])
@pytest.mark.parametrize("name", ["inlined", "subroutine"])
def test_no_wrapper_is_compiled_for_what_only_kernels_call(name, wrapper, plain):
    assert wrapper in plain and wrapper not in llvm_of(getattr(kernels, name))


def test_llvm_is_told_to_inline(plain):
    assert "alwaysinline" not in plain and "alwaysinline" in llvm_of(kernels.inlined)


@pytest.mark.parametrize(("name", "versions"), [("expanded", 0), ("subroutine", 1)])
def test_an_expanded_function_is_not_compiled_apart(name, versions):
    callee = compiled(getattr(kernels, name), "values[0]")
    assert compiled(kernels.kernel, "callee(values)", callee=callee)(np.ones(1)) == 1
    assert len(callee.signatures) == versions
