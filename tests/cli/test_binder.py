import subprocess

import pytest

from femkit.cli import main

PAGE = "?urlpath=lab%2Ftree%2Fnotebooks%2F00-start-here.ipynb\n"


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("school/fem", "gh/school/fem"),
        ("github.com/school/fem", "gh/school/fem"),
        ("https://www.github.com/school/fem", "gh/school/fem"),
        ("https://me:secret@github.com/school/fem.git/", "gh/school/fem"),
        ("git@github.com:school/fem.git", "gh/school/fem"),
        ("https://gitlab.com/school/year1/fem", "gl/school%2Fyear1%2Ffem"),
        ("ssh://git@git.example.org:2222/fem.git", "git/https%3A%2F%2Fgit.example.org%2Ffem.git"),
        ("https://me:secret@example.org:8443/fem", "git/https%3A%2F%2Fexample.org%3A8443%2Ffem"),
    ],
)
def test_an_address_in_any_form(capsys, address, name):
    assert main(["binder", address]) == 0
    assert capsys.readouterr().out == f"https://mybinder.org/v2/{name}/HEAD{PAGE}"


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("https://github.com/school/fem/tree/autumn/", "gh/school/fem"),
        ("https://gitlab.com/school/fem/-/tree/autumn?ref_type=heads", "gl/school%2Ffem"),
    ],
)
def test_an_address_keeps_its_branch(capsys, address, name):
    assert main(["binder", address]) == 0
    assert capsys.readouterr().out == f"https://mybinder.org/v2/{name}/autumn{PAGE}"


def test_a_branch_is_not_guessed_from_a_longer_path(capsys):
    assert main(["binder", "https://github.com/school/fem/tree/term/1"]) == 1
    assert "--ref" in capsys.readouterr().err


def test_options(capsys):
    options = ["--ref", "term/1", "--hub", "binder.example.org/", "--notebook", "a b.ipynb"]
    main(["binder", "school/fem", *options])
    link = "https://binder.example.org/v2/gh/school/fem/term%2F1?urlpath=lab%2Ftree%2Fa%2520b.ipynb"
    assert capsys.readouterr().out == f"{link}\n"


@pytest.mark.parametrize(
    "address", ["/srv/fem", "../fem", r"C:\fem", "file:///fem", "fem", "https://github.com/school"]
)
def test_what_binder_cannot_reach(capsys, address):
    assert main(["binder", address]) == 1
    assert "public repository" in capsys.readouterr().err


def test_the_clone_names_its_own_repository(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    subprocess.run(["git", "init", "-q"], check=True)
    assert main(["binder"]) == 1
    assert "femkit binder OWNER/NAME" in capsys.readouterr().err
    subprocess.run(["git", "remote", "add", "origin", "git@github.com:school/fem.git"], check=True)
    assert main(["binder"]) == 0
    assert capsys.readouterr().out == f"https://mybinder.org/v2/gh/school/fem/HEAD{PAGE}"
