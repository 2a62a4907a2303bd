"""How nbval treats the notebooks: every output is compared, except that of a widget."""

import pytest
from nbval.plugin import IPyNbCell

WIDGET = "application/vnd.jupyter.widget-view+json"

collect_ignore_glob = ["femkit/*.ipynb", "tests/*.ipynb"]  # data, and not lessons


def pytest_sessionstart():
    # On a new machine matplotlib says that it is building its font cache. No cell should.
    import matplotlib.font_manager  # noqa: F401


def pytest_itemcollected(item: pytest.Item):
    # A widget's text holds the bytes of its picture. Its cell must still run without an error.
    if isinstance(item, IPyNbCell) and any(WIDGET in o.get("data", ()) for o in item.cell.outputs):
        item.options["check"] = False
