"""Splits the cases of an exhaustive test between `make test` and `make test-slow`."""

import pytest


def sweep(cases, quick):
    """Return the cases for `parametrize`, with all but the `quick` one marked as slow."""
    assert quick in cases
    return [case if case == quick else pytest.param(case, marks=pytest.mark.slow) for case in cases]
