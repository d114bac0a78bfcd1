"""A Numba whose private parts have changed costs only the cache."""

import numba
import pytest
from numba.core.compiler import CompileResult

from phpmodels.engine.driver.numba_cache import keep_compiled


def test_a_function_runs_although_it_cannot_be_stored(tmp_path, monkeypatch):
    monkeypatch.delattr(CompileResult, "_reduce")
    double = keep_compiled(numba.njit(lambda x: 2 * x), tmp_path)
    with pytest.warns(UserWarning, match="cannot be cached"):
        assert double(21) == 42
