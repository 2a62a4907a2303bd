"""Putting formulas through LaTeX and KaTeX, and reading what comes out."""

import json
import os
import re
import shutil
import subprocess

import pytest

_FORMULA = re.compile(r"\$\$((?:\\.|[^$\\])+)\$\$|\$((?:\\.|[^$\\])+)\$|```.*?```|`[^`]*`", re.S)
_COMPLAINT = re.compile(r"^(?:! |Overfull|Missing character).*", re.M)
_KATEX = """
const katex = require("katex"), formulas = JSON.parse(require("fs").readFileSync(0, "utf8"));
for (const [formula, displayMode] of formulas) {
    try { katex.renderToString(formula, {displayMode, output: "mathml", strict: false}); }
    catch (error) { console.log(error.message.replaceAll("\\n", " ")); }
}"""


def run(program, *arguments, **options):
    if not shutil.which(program):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"There is no {program} on PATH. .ci/run names Debian's packages.")
    return subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", **options)


def article(body, preamble=""):
    opening = rf"\documentclass{{article}}\usepackage{{amsmath,xcolor}}{preamble}"
    return f"{opening}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


def compiled(source, folder, engine="pdflatex"):
    """The log's errors, overfull boxes and missing characters, and the text of the PDF."""
    (folder / "a.tex").write_text(source, encoding="utf-8")
    run(engine, "-interaction=batchmode", "a.tex", cwd=folder)
    complaints = _COMPLAINT.findall((folder / "a.log").read_text("utf-8", "replace"))
    return complaints, run("pdftotext", "-raw", "a.pdf", "-", cwd=folder).stdout.replace("\f", "\n")


def formulas(markdown):
    """Each one outside code, and whether it is displayed."""
    return [(a or b, bool(a)) for a, b in _FORMULA.findall(markdown) if a or b]


def katex_errors(markdown):
    run("katex", "--version")
    debians = os.environ | {"NODE_PATH": "/usr/share/nodejs"}
    found = json.dumps(sorted(set(formulas(markdown))))
    return run("node", "-e", _KATEX, input=found, env=debians, check=True).stdout.splitlines()
