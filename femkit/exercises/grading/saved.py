"""What a submitted file holds."""

import json

from femkit.exercises.grading.submissions import NOTEBOOK, Submission, Unreadable


def code_cells(submission: Submission) -> list[str]:
    """Ids, metadata and outputs are not looked at, so faults in them do no harm."""
    if not NOTEBOOK.fullmatch(submission.file):
        raise Unreadable("The file is not a notebook. Hand in the .ipynb file.")
    content = submission.read()
    if not content.strip():
        raise Unreadable("The file is empty.")
    try:
        cells = json.loads(content)["cells"]
        return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, RecursionError):
        raise Unreadable("The file is damaged or cut short: it is not valid JSON.") from None
    except (KeyError, TypeError):
        raise Unreadable("The file does not hold the cells of a notebook.") from None
