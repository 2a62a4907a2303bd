import warnings

import pytest

import femkit as fk


@pytest.fixture(autouse=True)
def no_unexpected_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", fk.ModelWarning)
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.fixture
def patient(monkeypatch):
    """So that a slow machine does not decide a test."""
    monkeypatch.setattr(fk.limits, "exact_seconds", 300)


@pytest.fixture(params=[False, True], ids=["floats", "exact"])
def exact(request):
    return request.param
