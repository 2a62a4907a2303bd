"""A second name for `femkit.course`, by which copies of older sheets import their helpers.

With a `__path__`, Python looks for `femkit.exercises.course.rods` in that folder. This file holds
no key, and finds none where grading hides the folder.
"""

from pathlib import Path

__path__ = [str(Path(__file__).parents[1] / "course")]
