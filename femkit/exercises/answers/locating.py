"""Where an answer is wrong: in which entries, and in which stretch."""

from functools import partial

import numpy as np
from flint import arb

from femkit import errors
from femkit.exercises.answers import key as keys
from femkit.exercises.answers.attempt import Attempt
from femkit.exercises.answers.pieces import switches_of
from femkit.exercises.answers.stretches import changes
from femkit.exercises.answers.verdict import Verdict

listed = partial(errors.listed, most=6)  # a verdict is short
POWERS_OF_TEN = [10.0**power for power in range(-12, 13)]  # between one unit and another


def stretch(attempt: Attempt) -> str:
    """Sentences on where it goes wrong. Empty if there is nothing to single out."""
    key, sentences = attempt.key, []
    wrong = attempt.wrong_stretches()
    switches = switches_of(attempt.answer)
    groups = [each.points for each in wrong] if key.stretches else [range(len(key.points))]
    borders: list[str] = []
    if switches.names:
        for group in groups[:6]:
            borders += changes(switches, [key.points[number] for number in group])
    if 0 < len(wrong) < len(key.stretches):
        names = list(dict.fromkeys(each.name for each in wrong))
        where = "somewhere in" if borders else "in"  # it may be right up to a border of its own
        noun = "stretches" if len(names) > 1 else "stretch"
        sentences.append(f"It goes wrong {where} the {noun} {listed(names)}.")
    if borders:
        sentences.append(f"Look at where yours changes, at {listed(list(dict.fromkeys(borders)))}.")
    return " ".join(sentences)


def gaps(attempt: Attempt) -> Verdict:
    sentences = [_sentence(attempt, attempt.gaps, "is missing", "are missing")]
    wrong = [entry for entry in attempt.wrong if entry not in attempt.gaps]
    if wrong and not attempt.key.anchors:
        sentences.append(_sentence(attempt, wrong, "is wrong", "are wrong"))
    return Verdict("entry", f"{'. '.join(sentences)}, counting from 1.")


def wrong_entries(attempt: Attempt) -> str:
    return f"{_sentence(attempt, attempt.wrong, 'is wrong', 'are wrong')}, counting from 1."


def entries(attempt: Attempt) -> Verdict:
    """The verdict on a vector or a matrix that has no fault as a whole."""
    key, message = attempt.key, wrong_entries(attempt)
    if all(key.entries[i].holds([-value for value in attempt.table[i]]) for i in attempt.wrong):
        signs = _sentence(attempt, attempt.wrong, "has the wrong sign", "have the wrong sign")
        message = f"{signs}, counting from 1."
    elif _is_reordered(attempt):
        message = "The entries are right, but they stand in another order."
    elif all(_is_in_other_units(attempt, entry) for entry in attempt.wrong):
        slips = _sentence(attempt, attempt.wrong, "is", "are each")
        message = f"{slips} off by a power of ten, counting from 1. Check units."
    elif not any(attempt.hits):
        message = "No entry is right."
    matrix = keys.as_matrix(attempt.table, key.shape)
    if key.symmetric and matrix is not None:
        if not keys.is_symmetric(matrix, 1e-9 if attempt.exactly else 1e-3):
            return Verdict("symmetry", f"The matrix is not symmetric. {message}")
        if _resists_rigid_motion(attempt, matrix):
            reason = "A rigid-body motion stores energy in your matrix, and it must not."
            return Verdict("rigid body", f"{message} {reason}")
    return Verdict("entry", message)


def _sentence(attempt: Attempt, entries: list[int], one: str, several: str) -> str:
    places = [
        ", ".join(str(n + 1) for n in np.unravel_index(i, attempt.key.shape)) for i in entries
    ]
    names = listed([f"({each})" if "," in each else each for each in places])
    return f"Entry {names} {one}" if len(entries) == 1 else f"Entries {names} {several}"


def _is_in_other_units(attempt: Attempt, entry: int) -> bool:
    def holds(factor: float) -> bool:
        return attempt.right_with([arb(factor)] * len(attempt.key.points), [entry])

    return not holds(0) and any(map(holds, POWERS_OF_TEN))  # anything shrinks to a key of zero


def _is_reordered(attempt: Attempt) -> bool:
    """Whether each wrong entry fits the place of another."""
    places = attempt.wrong
    pairs = len(places) ** 2  # each of them may have to be tried
    if pairs * (len(attempt.key.points) + 5) > 200_000:
        return False
    for entry in attempt.wrong:
        fits = (i for i in places if attempt.key.entries[i].holds(attempt.table[entry]))
        if (place := next(fits, None)) is None:
            return False
        places.remove(place)
    return True


def _resists_rigid_motion(attempt: Attempt, matrix: np.ndarray) -> bool:
    key = attempt.key
    if key.motion is None:
        return False
    energies, motions = keys.softest_motions(matrix)
    if abs(energies[key.motions - 1]) > (1e-9 if attempt.exactly else 2e-3):
        return True
    too_soft = abs(energies[key.motions]) < 1e-9  # then its free motions may include the right ones
    return not too_soft and not key.motion.holds(keys.span_value(motions[:, : key.motions]))
