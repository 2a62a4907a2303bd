"""Names for files, of which no two are alike."""

from collections.abc import Container


def unused(stem: str, taken: Container[str]) -> str:
    """The stem, with a number if it needs one.

    >>> unused("ann", ["bo"]), unused("ann", ["ann", "ann-2"])
    ('ann', 'ann-3')
    """
    name, count = stem, 1
    while name in taken:
        count += 1
        name = f"{stem}-{count}"
    return name
