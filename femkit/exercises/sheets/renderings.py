"""The figures and the solutions of a whole class. Each is made once for the data that it takes."""

import inspect
from typing import Any

from femkit.errors import ModelError, listed
from femkit.exercises.sheets import literals
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.figures import SCREEN_DPI, Picture, differ
from femkit.exercises.sheets.variants import MAX_VARIANTS
from femkit.notation.page import Page

MOST_MEGABYTES = 4  # of one exercise's pictures in a notebook
_DPI = 130  # for a file that holds many pictures


class Renderings:
    def __init__(self, exercise: Exercise):
        self.exercise = exercise
        self._pictures: dict[str, Picture] = {}
        self._pdfs: dict[str, bytes] = {}
        self._workings: dict[str, list[str | Page]] = {}

    def picture(self, data: dict[str, Any], dpi: int = _DPI) -> Picture | None:
        if self.exercise.figure is None:
            return None
        from femkit.exercises.sheets.picturing import picture  # matplotlib is slow to load

        key = f"{dpi} {_identity_of(self.exercise.figure_data(data))}"
        if key not in self._pictures:
            self._pictures[key] = picture(self.exercise, data, dpi)
        return self._pictures[key]._replace(alt=self.exercise.alt_text(data))

    def pdf(self, data: dict[str, Any]) -> bytes | None:
        if self.exercise.figure is None:
            return None
        from femkit.exercises.sheets.picturing import pdf

        key = _identity_of(self.exercise.figure_data(data))
        if key not in self._pdfs:
            self._pdfs[key] = pdf(self.exercise, data)
        return self._pdfs[key]

    def working(self, data: dict[str, Any]) -> list[str | Page]:
        worked = self.exercise.worked
        wanted = set(inspect.signature(worked).parameters) if callable(worked) else set()
        if wanted & set(self.exercise.follows):  # an earlier answer may depend on any of the data
            wanted = set(data)
        key = _identity_of({name: value for name, value in data.items() if name in wanted})
        if key not in self._workings:
            self._workings[key] = self.exercise.working(data)
        return self._workings[key]


def pictures_of_all_variants(exercise: Exercise) -> list[Picture]:
    """Empty without a figure. A notebook must hold them all, since it has no code to draw them."""
    cases = [exercise.variant_data(variant) for variant in range(exercise.variants)]
    taken = listed(list(exercise.figure_data(cases[0])))
    advice = f"Let it take fewer data than {taken}, and label the others with symbols."
    if (count := len({_identity_of(exercise.figure_data(data)) for data in cases})) > MAX_VARIANTS:
        raise ModelError(
            f"The figure of exercise {exercise.name} has {count} variants, and a notebook holds "
            f"{MAX_VARIANTS}. {advice}"
        )
    renderings = Renderings(exercise)

    def drawn_at(dpi: int) -> list[Picture]:
        return list(filter(None, (renderings.picture(data, dpi) for data in cases)))

    if count == 1 or not differ(pictures := drawn_at(_DPI)):
        return drawn_at(SCREEN_DPI)  # for a text cell, where a picture cannot state its width
    megabytes = sum(map(len, {each.png for each in pictures})) / 2**20
    if megabytes > MOST_MEGABYTES:
        raise ModelError(
            f"The {count} figures of exercise {exercise.name} take {megabytes:.1f} MB, and a "
            f"notebook holds {MOST_MEGABYTES}. {advice}"
        )
    return pictures


def _identity_of(data: dict[str, Any]) -> str:
    return repr(literals.write(data))  # an array's own repr drops digits and entries
