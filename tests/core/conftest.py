import warnings

import pytest

import femkit as fk


@pytest.fixture(autouse=True)
def no_unexpected_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", fk.ModelWarning)
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.fixture(params=[False, True], ids=["floats", "exact"])
def exact(request):
    return request.param
