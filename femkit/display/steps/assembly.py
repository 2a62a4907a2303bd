"""Adding up K, with each element's part in its own colour."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from femkit.display.steps.calculation import Calculation, Share
from femkit.notation.factors import divided, in_front, shared_factor
from femkit.notation.formulas import ZERO, total
from femkit.notation.matrices import Matrix, fits, matrix, named
from femkit.notation.page import (
    EQUALS,
    GREY,
    NOTHING,
    PLUS,
    Math,
    Page,
    Words,
    joined,
    math,
)  # fmt: skip

MOST_UNLIKE = 8  # unknowns, up to which sums of formulas with no common factor can be read


def assembly(
    page: Page, work: Calculation, upto: int | None, full_size: bool, after_elements: bool
) -> None:
    """`after_elements` says whether the page has shown the elements' matrices."""
    # The form and the factor come from all elements, so they stay put as `upto` grows.
    own = {s: work.stiffness(s.stiff_K) for s in work.shares if s.stiff.size}
    if not own:
        page.say(
            f"No element has {work.quality} in an unknown here, so there is nothing to add up."
        )
        return
    share, *others = own
    if not others and upto is None and share.batch.cell.dimension > 1:
        _only(page, work, share, after_elements)
        return
    factor = shared_factor(np.concatenate([K.ravel() for K in own.values()]))
    inside = {share: divided(K, factor) for share, K in own.items()}

    def values(terms: list[tuple[Share, int, int]]) -> Math:
        return joined(total((inside[s][i, j], None, s.colour) for s, i, j in terms), NOTHING)

    name, shares = work.name(), [share for share in work.shares[:upto] if share in own]
    indexed = partial(_indexed, work.kind[0].lower())
    unlike = work.K.dtype == object and factor == 1 and len(work.slots) > MOST_UNLIKE
    by_index = unlike or not fits(name, EQUALS, _sums(work, list(own), values, factor).written())
    sums = _sums(work, shares, indexed, 1) if by_index else _sums(work, shares, values, factor)
    parts = named(name, sums)
    is_crowded = not all(map(fits, parts))  # a single sum is longer than a line
    _introduction(page, shares, len(own), full_size, by_index and not is_crowded, work)
    K = work.stiffness(work.assembled(shares))
    added = matrix(K, work.unknowns, work.unknowns, None if by_index else factor)
    if full_size and shares:
        first, *rest = (work.name(s.tag).coloured(s.colour) for s in shares)
        page.show([name + EQUALS + first, *(PLUS + each for each in rest)])
    if is_crowded:
        page.show(*named(name, added))
    elif sums.reads_like(added):
        page.show(*parts)
    elif len(parts) == 1 and fits(name, EQUALS, added.written()):
        page.show([parts[0], EQUALS + added.written()])
    else:
        page.show(*parts, *named(name, added))


def _only(page: Page, work: Calculation, share: Share, is_shown: bool) -> None:
    """The matrix of a cell is large, so it is not written a second and a third time."""
    name, own = work.name(), work.name(share.tag)
    in_order = np.array_equal(share.dofs, range(len(work.slots)))
    page.say(
        f"Only element {share.tag} has {work.quality} here, so ", name, " is its matrix ", own,
        "." if in_order else ", with each row and column in the place of its unknown.",
    )  # fmt: skip
    if not (in_order and is_shown):
        page.show(*named(name, matrix(work.shown_K, work.unknowns, work.unknowns)))


def _introduction(
    page: Page, shares: list[Share], count: int, full_size: bool, by_index: bool, work: Calculation
) -> None:
    words: Words = [
        "The matrices are added entry by entry."
        if full_size
        else "Each element's entries are added in the rows and columns of its "
        + ("free unknowns." if work.index else "unknowns.")
    ]
    if work.quality != "stiffness":
        words = [f"The {work.quality} is added up in the same way."]
    if by_index:
        k = work.kind[0].lower()
        entry, e = math(f"{k}^{{e}}_{{ij}}", f"{k}e_ij"), math("e")
        words += [" Here ", entry, " stands for row ", math("i"), ", column ", math("j")]
        own: Words = [" of element ", e, "'s own small matrix."]
        words += [" of ", work.name("e"), "."] if work.index else own
    page.say(*words, f" So far: {len(shares)} of {count}." if len(shares) < count else "")
    square, gap = Math(r"\rule{0.65em}{0.65em}\,", "", 0.85), math(r"\;", ": ")
    page.show(*(square.coloured(s.colour) + s.title + gap + s.name for s in shares))


def _sums(
    work: Calculation, shares: list[Share], write: Callable[..., Math], factor: Any
) -> Matrix:
    size = range(len(work.slots))
    terms: list[list[list[Any]]] = [[[] for _ in size] for _ in size]
    for share in shares:
        for i, row in enumerate(share.dofs):
            for j, across in enumerate(share.dofs):
                terms[row][across].append((share, i, j))
    cells = [[write(each) if each else ZERO.coloured(GREY) for each in row] for row in terms]
    return Matrix(cells, in_front(factor), work.unknowns, work.unknowns)


def _indexed(k: str, terms: list[tuple[Share, int, int]]) -> Math:
    written = []
    for share, i, j in terms:
        index = f"{i + 1},{j + 1}" if len(share.dofs) > 9 else f"{i + 1}{j + 1}"
        latex = f"{k}^{{{share.tag}}}_{{{index}}}"
        entry = Math(latex, f"{k}{share.tag}_{index}", math(f"{k}_{{{index}}}").width)
        written.append(entry.coloured(share.colour))
    return joined(written, PLUS)
