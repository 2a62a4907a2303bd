"""Grading a class: `femkit grade`.

    batch         the whole job                      submissions   finding the notebooks
    saved         what a submitted file holds        edition       whether the sheet has changed
    places        which exercise a cell is in        ticks         what its self-checks showed
    shortfall     marks below a saved tick           results       what is kept of a submission
    runner        running one notebook               limits        how much it may use
    launcher      a fresh process for it             sandbox       what that process can see
    marking       answers against keys
    senders       who handed each file in            filenames     identifiers in its name
    identity      whose work it is                   duplicates    which file counts
    teams         one mark for several students      review        what needs a person
    roster        Canvas and Moodle gradebooks       worksheet     Moodle's, in any language
    upload        the marks to import there          returning     the feedback to upload there
    pages         feedback and the class summary     markup        their formulas and prose
    outputs       the files that are written         earlier       those of an earlier run
    spreadsheet   reading and writing CSV            gradescope    that service's autograder

Only `server`, `kernel`, `shell` and `limits` run beside a student's code. They never load a sheet.
"""
