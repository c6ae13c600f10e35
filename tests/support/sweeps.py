"""Splits the cases of an exhaustive test between `make test` and `make test-slow`."""

import pytest


def sweep(cases, quick=None):
    """Return the cases for `parametrize`, with all but the `quick` one (by default the first) marked as slow.

    A case that is a tuple holds the values of several parameters.
    """
    quick = next(iter(cases)) if quick is None else quick
    assert quick in cases
    return [case if case == quick else _slow(case) for case in cases]


def _slow(case):
    values = case if isinstance(case, tuple) else (case,)
    return pytest.param(*values, marks=pytest.mark.slow)
