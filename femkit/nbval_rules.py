"""How `pytest --nbval` treats a lesson. Installing femkit makes this a plugin of pytest."""

import re
from typing import Any

_WIDGET = "application/vnd.jupyter.widget-view+json"


def pytest_collection_modifyitems(items: list[Any]) -> None:
    cells = [item for item in items if type(item).__module__.startswith("nbval.")]
    if cells:  # on a new machine matplotlib says that it is building its font cache: no cell should
        import matplotlib.font_manager  # noqa: F401
    for item in cells:
        # A widget's text may hold the bytes of its picture. Its cell must still run.
        if any(_WIDGET in output.get("data", ()) for output in item.cell.outputs):
            item.options["check"] = False
        # The size of a figure follows the fonts of the machine. Its PNG is never compared.
        item.parent.sanitize_patterns[r"<Figure size \S+"] = "<Figure"
        # A closing semicolon hides a cell's value, but IPython looks for it in the history,
        # which nbval turns off.
        if re.search(r";\s*(#.*\s*)?\Z", item.cell.source):
            item.cell.source += "\npass"
