"""Running a notebook, in a sandbox where there is one.

Only `server`, `kernel` and `shell`, with `limits`, run beside a student's code. They never load a
sheet.
"""
