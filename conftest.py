import gc

import pytest

# An installed femkit brings this plugin itself, but one on PYTHONPATH does not.
pytest_plugins = ["femkit.nbval_rules"]

collect_ignore_glob = ["femkit/*.ipynb", "tests/*.ipynb"]  # data, and not lessons


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    gc.disable()  # nearly all that is made now is kept
    try:
        return (yield)
    finally:
        gc.freeze()  # or every full collection would go through all the libraries and all the tests
        gc.enable()
