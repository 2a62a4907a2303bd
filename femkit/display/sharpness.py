"""Figures that stay sharp on a projector."""

import sys


def ask_for_sharp_figures() -> None:
    """Have a notebook show matplotlib's figures at their usual size, with twice the resolution.

    This loads neither IPython nor matplotlib, and a format that the user has chosen stays.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return
    if not {"figure_format", "figure_formats"} & set(shell.config.InlineBackend):
        shell.run_line_magic("config", "InlineBackend.figure_formats = ['retina']")
