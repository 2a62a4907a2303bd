"""What the program that shows the notebook can do."""

import sys


def has_mathjax() -> bool:
    """JupyterLab typesets formulas in HTML and in widgets. Colab and VS Code need MathML there."""
    in_vs_code = hasattr(sys.modules.get("__main__"), "__vsc_ipynb_file__")
    return not in_vs_code and "google.colab" not in sys.modules
