"""The figures and the solutions of a whole class. Each is made once for the data that it takes."""

import inspect
from typing import Any

from femkit.errors import ModelError, listed
from femkit.exercises.sheets import literals
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.figures import Picture
from femkit.exercises.sheets.variants import MAX_VARIANTS
from femkit.notation.page import Page

MOST_MEGABYTES = 4  # of one exercise's pictures in a notebook


class Renderings:
    def __init__(self, exercise: Exercise):
        self.exercise = exercise
        self._pictures: dict[str, Picture] = {}
        self._workings: dict[str, list[str | Page]] = {}

    def picture(self, data: dict[str, Any]) -> Picture | None:
        if self.exercise.figure is None:
            return None
        from femkit.exercises.sheets.picturing import picture  # matplotlib is slow to load

        key = identity_of(self.exercise.figure_data(data))
        if key not in self._pictures:
            self._pictures[key] = picture(self.exercise, data)
        return self._pictures[key]._replace(alt=self.exercise.alt_text(data))

    def working(self, data: dict[str, Any]) -> list[str | Page]:
        worked = self.exercise.worked
        wanted = set(inspect.signature(worked).parameters) if callable(worked) else set()
        if wanted & set(self.exercise.follows):  # an earlier answer may depend on any of the data
            wanted = set(data)
        key = identity_of({name: value for name, value in data.items() if name in wanted})
        if key not in self._workings:
            self._workings[key] = self.exercise.working(data)
        return self._workings[key]


def pictures_of_all_variants(exercise: Exercise) -> list[Picture]:
    """Empty without a figure. A notebook must hold them all, since it has no code to draw them."""
    cases = [exercise.variant_data(variant) for variant in range(exercise.variants)]
    taken = listed(list(exercise.figure_data(cases[0])))
    advice = f"Let it take fewer data than {taken}, and label the others with symbols."
    if (count := len({identity_of(exercise.figure_data(data)) for data in cases})) > MAX_VARIANTS:
        raise ModelError(
            f"The figure of exercise {exercise.name} has {count} variants, and a notebook holds "
            f"{MAX_VARIANTS}. {advice}"
        )
    pictures = list(filter(None, map(Renderings(exercise).picture, cases)))
    megabytes = sum(map(len, {each.png for each in pictures})) / 2**20
    if count > 1 and megabytes > MOST_MEGABYTES:
        raise ModelError(
            f"The {count} figures of exercise {exercise.name} take {megabytes:.1f} MB, and a "
            f"notebook holds {MOST_MEGABYTES}. {advice}"
        )
    return pictures


def identity_of(data: dict[str, Any]) -> str:
    return repr(literals.write(data))  # an array's own repr drops digits and entries
