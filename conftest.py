"""How nbval treats the notebooks: every output is compared, except that of a widget."""

import re

import pytest
from nbval.plugin import IPyNbCell

WIDGET = "application/vnd.jupyter.widget-view+json"

collect_ignore_glob = ["femkit/*.ipynb", "tests/*.ipynb"]  # data, and not lessons


def pytest_sessionstart():
    # On a new machine matplotlib says that it is building its font cache. No cell should.
    import matplotlib.font_manager  # noqa: F401


def pytest_itemcollected(item: pytest.Item):
    if not isinstance(item, IPyNbCell):
        return
    # A widget's text holds the bytes of its picture. Its cell must still run without an error.
    if any(WIDGET in output.get("data", ()) for output in item.cell.outputs):
        item.options["check"] = False
    # The size of a figure follows the fonts of the machine. Its PNG is never compared.
    item.parent.sanitize_patterns[r"<Figure size \S+"] = "<Figure"
    # A closing semicolon hides a cell's value, but IPython looks for it in the history,
    # which nbval turns off.
    if re.search(r";\s*(#.*\s*)?\Z", item.cell.source):
        item.cell.source += "\npass"
