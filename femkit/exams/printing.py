"""From a sheet and its candidates to files. TeX runs while the next paper is worked out."""

import shutil
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from femkit.errors import ModelError
from femkit.exams.candidates import Candidate
from femkit.exams.documents import Documents
from femkit.exams.file_names import stem_of
from femkit.exams.folder import PAPERS, SOLUTIONS
from femkit.exams.fonts import with_fonts
from femkit.exams.typesetting import engine_for, typeset


@dataclass
class Outcome:
    notes: dict[str, list[str]] = field(default_factory=dict)  # each with the files that it is on
    failure: ModelError | None = None  # of TeX, and then there is no PDF

    def note(self, text: str, source: Path) -> None:
        self.notes.setdefault(text, []).append(source.stem)


def write_exam(
    documents: Documents, candidates: list[Candidate], folder: Path, jobs: int,
    progress: Callable[[int], None],
) -> Outcome:  # fmt: skip
    outcome = Outcome()
    running: list[dict[Path, Future[list[str]]]] = []  # the runs of TeX for each candidate
    with ThreadPoolExecutor(jobs) as pool:
        for number, candidate in enumerate(candidates, 1):
            sources = _write(documents, candidate, folder, outcome)
            if outcome.failure:
                sources = {}
            running.append({path: pool.submit(typeset, path, by) for path, by in sources.items()})
            while running and (len(running) > jobs or number == len(candidates)):
                _collect(running.pop(0), outcome)
                progress(number - len(running))
    if outcome.failure:  # half a class's papers might be taken for all
        for part in (PAPERS, SOLUTIONS):
            for path in (folder / part).glob("*.pdf"):
                path.unlink()
    return outcome


def _write(
    documents: Documents, candidate: Candidate, folder: Path, outcome: Outcome
) -> dict[Path, str]:
    """Write both sources with all that they need. Return those that an engine is there for."""
    paper, solutions = documents.of(candidate)
    sheet = stem_of(documents.sheet.name)
    texts = {
        folder / PAPERS / f"{sheet}-paper-{candidate.label}.tex": paper,
        folder / SOLUTIONS / f"SOLUTIONS-{sheet}-{candidate.label}.tex": solutions,
    }
    engines = {}
    for source, text in texts.items():
        text, fonts, without_font = with_fonts(text)
        needed = {name: pdf for name, pdf in documents.figures.items() if name in text}
        for name in [source.name, *needed, *fonts]:
            (source.parent / name).parent.mkdir(parents=True, exist_ok=True)
        source.write_text(text, encoding="utf-8", newline="\n")
        # TeX may be reading these for another candidate, so none is written twice.
        for name in (name for name in needed if not (source.parent / name).exists()):
            (source.parent / name).write_bytes(needed[name])
        for name in (name for name in fonts if not (source.parent / name).exists()):
            shutil.copyfile(fonts[name], source.parent / name)
        for phrase in dict.fromkeys(without_font):
            outcome.note(
                f"no font here has “{phrase}”, so it stands as codes. Install one.", source
            )
        if engine := engine_for(bool(fonts)):
            engines[source] = engine
        if fonts and engine == "pdflatex":
            outcome.note("letters of other scripts stand as codes. Install xelatex.", source)
    return engines


def _collect(runs: dict[Path, Future[list[str]]], outcome: Outcome) -> None:
    for source, run in runs.items():
        try:
            for flaw in run.result():
                outcome.note(flaw, source)
        except ModelError as error:
            outcome.failure = outcome.failure or error
