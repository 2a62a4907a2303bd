"""Grading a class: `femkit grade`. Each part imports only from those below it.

gradescope.py   that service's autograder
reports/        the files that grading writes
students/       whose work each file is
marking/        from a submission to its marks
submitted/      finding the notebooks, and what is saved in them
running/        running a notebook, in a sandbox
platforms/      the class lists and file names of Canvas and Moodle
limits.py       how much a submission may use
"""
