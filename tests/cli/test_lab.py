import http.client
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from browser.jupyterlab import server

from femkit.cli import lab, main


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def test_the_course_is_copied_without_checkpoints(course):
    assert main(["lab", "--copy-only"]) == 0
    names = ["00-start-here.ipynb", "01-springs.ipynb", "homework/one.ipynb"]
    assert files(Path("femkit-course")) == names
    for name in names:
        assert Path("femkit-course", name).read_bytes() == (course / name).read_bytes()


def test_work_is_kept_and_a_deleted_lesson_comes_back(course, capsys):
    main(["lab", "my work", "--copy-only"])
    Path("my work/homework/one.ipynb").write_text("mine")
    Path("my work/01-springs.ipynb").unlink()
    main(["lab", "my work", "--copy-only"])
    assert Path("my work/homework/one.ipynb").read_text() == "mine"
    assert Path("my work/01-springs.ipynb").is_file()
    assert "copied: 1, kept: 2" in capsys.readouterr().out


def test_a_failed_write_leaves_no_half_lesson(tmp_path):
    with pytest.raises(TypeError):
        lab._write_new(tmp_path / "lesson.ipynb", "not bytes")
    assert files(tmp_path) == []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["installed/01-springs.ipynb"], "is a file"),
        (["--copy-only", "--port", "9000"], "starts no Jupyter to take --port 9000"),
    ],
)
def test_refusals(course, capsys, words, message):
    assert main(["lab", *words]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "folder", "options"),
    [
        ("", "femkit-course", ""),
        ("--port 9000", "femkit-course", "--port 9000"),
        ("--port 9000 work", "work", "--port 9000"),
        ("--port=9000 work", "work", "--port=9000"),
        ("--no-browser work", "work", "--no-browser"),
        ("work -y --ServerApp.base_url /fem", "work", "-y --ServerApp.base_url /fem"),
    ],
)
def test_other_options_go_on_to_jupyter(course, monkeypatch, words, folder, options):
    started = []
    monkeypatch.setattr(lab, "start_jupyter", lambda *arguments: started.append(arguments))
    assert main(["lab", *words.split()]) == 0
    assert started == [(Path(folder).resolve(), options.split())]


@pytest.mark.parametrize("words", [["lab", "one", "two"], ["handouts", "--port", "9000"], []])
def test_words_that_nobody_takes_are_refused(course, words):
    with pytest.raises(SystemExit, match="2"):
        main(words)


def test_the_server_wants_its_token_and_leads_to_the_first_lesson(tmp_path):
    with server(tmp_path / "course", tmp_path) as (url, token):

        def get(path):
            connection = http.client.HTTPConnection(urlsplit(url).netloc)
            connection.request("GET", path)
            with connection.getresponse() as response:
                connection.close()
                return response

        assert get("/api/contents/00-start-here.ipynb").status == 403
        assert get(f"/api/contents/00-start-here.ipynb?token={token}").status == 200
        assert get("/").headers["Location"].startswith("/lab/tree/00-start-here.ipynb")
