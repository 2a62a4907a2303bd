import os
import shutil

import pytest

from femkit.cli import main


@pytest.fixture
def tex():
    for program in ("pdflatex", "xelatex", "pdftotext"):
        if not shutil.which(program):
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop(f"There is no {program} on PATH. .ci/run names Debian's packages.")


@pytest.fixture
def no_tex(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path / "nothing"))


@pytest.fixture
def exam(tmp_path, monkeypatch, capsys):
    """`exam(source, *options)` prints that sheet into out/, and gives its status and words."""
    monkeypatch.chdir(tmp_path)

    def run(source, *options):
        opening = "import sympy as sp\nimport femkit as fk\n"
        (tmp_path / "sheet.py").write_text(opening + source, encoding="utf-8")
        status = main(["exam", "sheet.py", "--out", "out", *options])
        return status, "".join(capsys.readouterr())

    return run
