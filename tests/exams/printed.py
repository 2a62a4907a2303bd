"""A small exam, and ways to read what was printed."""

import subprocess
from pathlib import Path

RODS = r'''
sheet = fk.Sheet("final", title="Rods")

def rod(L, P=fk.symbols("P")):
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Bar((1, 2), E=1, A=1))
    model.fix(1)
    model.load(2, Fx=P)
    return model

@sheet.exercise(
    points=4, given={"L": [701, 703, 709], "P": [11, 13]}, unit="mm", figure=rod,
    hints=["HINTED"], mistakes=lambda L, P: {"MISTAKEN": 1000 * L + P},
    partial_credit={"sign": 0.5, "known mistake 1": 0.25},
    solution=lambda L, P: ["WORKED", fk.steps(rod(L, P), only="solution")],
)
def extension(L, P):
    """A rod with $EA = 1$ carries $P$. <!-- NOTED --> Find its extension."""
    return L * P

@sheet.exercise(points=2, follows=["extension"], partial_credit={"follows": 0.5})
def twice(extension):
    """Find the extension of two such rods in a row."""
    return 2 * extension

@sheet.exercise(tests=[(2, 3)], hidden_tests=[(8191, 7)])
def in_series(k1, k2):
    """Return the stiffness of two springs in series."""
    return k1 * k2 / (k1 + k2)  # LISTED
'''


def with_statement(statement, title="Rods", options=""):
    return (
        f"sheet = fk.Sheet('final', title={title!r})\n"
        f"def task(): return 1\ntask.__doc__ = {statement!r}\nsheet.exercise(task, {options})\n"
    )


def files(folder, pattern="*"):
    return sorted(path for path in Path("out", folder).glob(pattern) if path.is_file())


def output(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def pages(pdf):
    return [
        " ".join(page.split()) for page in output("pdftotext", "-layout", pdf, "-").split("\f")
    ][:-1]


def text(pdf):
    return " ".join(pages(pdf))
