"""Inject a cause into any driver, effect and way of recording, and get that cause back."""

import pytest

from causes import FAULTS, check_with_fault

ROUNDS = 6


@pytest.mark.parametrize("name", FAULTS)
def test_the_cause_comes_back(name):
    for number in range(ROUNDS):
        cause, result = check_with_fault(name, number)
        causes = {finding.cause for finding in result.findings if finding.severity == "error"}
        assert (bool(result), result.cause) == (cause is None, cause), number
        assert causes <= {cause, None}, number
