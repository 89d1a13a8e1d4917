"""The rules for the source that ruff does not watch."""

from pathlib import Path

import pytest
from radon.complexity import cc_visit
from radon.visitors import Function

ROOT = Path(__file__).parent.parent
MOST_BRANCHES = 20


def with_inner_functions(function):
    yield function
    for inner in function.closures:
        yield from with_inner_functions(inner)


@pytest.mark.parametrize("folder", ["decoders", "tools", "benchmarks"])
def test_no_function_has_too_many_branches(folder):
    branches = {
        f"{path.relative_to(ROOT)}:{function.lineno}": function.complexity
        for path in (ROOT / folder).rglob("*.py")
        for block in cc_visit(path.read_text(encoding="utf-8"))
        if isinstance(block, Function)
        for function in with_inner_functions(block)
    }
    assert branches
    assert {place: count for place, count in branches.items() if count > MOST_BRANCHES} == {}
