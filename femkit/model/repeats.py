"""Noticing what is put into a model twice, as when a notebook's cell is run again."""

import sys
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from femkit.errors import warn

_REMEDY = "run again from where the model is made."


class Run(NamedTuple):
    """One run of a notebook's cell."""

    cell: str | None  # JupyterLab gives each cell an id, and a terminal gives none
    number: int | None
    code: str


def current_run() -> Run | None:
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    running = shell.displayhook.exec_result if shell else None
    if not running:
        return None
    return Run(running.info.cell_id, running.execution_count, running.info.raw_cell)


@dataclass
class Repeats:
    seen: set[Hashable] = field(default_factory=set)
    last_runs: dict[Hashable, Run] = field(default_factory=dict)  # of each cell that has added
    supports: dict[tuple[str, Hashable], Run] = field(default_factory=dict)  # by cell and support

    def copy(self) -> "Repeats":
        return Repeats(set(self.seen), dict(self.last_runs), dict(self.supports))

    def note(self, place: Hashable, values: Hashable, what: Any) -> None:
        """An element or a load is added. `place` is all that there is to it but its values."""
        ran_before = False
        if run := current_run():
            cell = run.cell or place  # a cell with no id is known by what it adds
            ran_before = self.last_runs.get(cell, run) != run
            self.last_runs[cell] = run
        count = len(self.seen)
        self.seen.add((place, values))
        if len(self.seen) == count:  # `in` would hash it twice, which a large frame notices
            warn(
                f"{what} is already in the model, and now counts again. "
                f"If you ran a cell twice, {_REMEDY}"
            )
        elif ran_before:
            earlier = "this cell added when it last ran" if run and run.cell else "is there already"
            warn(f"{what} is added to what {earlier}, and both count. To replace that, {_REMEDY}")

    def note_support(self, support: Hashable) -> None:
        """Giving a support twice does no harm, but editing its cell does not take it away."""
        if (run := current_run()) and run.cell:
            self.supports[run.cell, support] = run

    def check_supports(self) -> None:
        if len(set(self.supports.values())) > len({cell for cell, _ in self.supports}):
            warn(
                "A cell with supports was edited and run again, and a support that it no longer "
                f"gives is still in the model. To remove that, {_REMEDY}"
            )
