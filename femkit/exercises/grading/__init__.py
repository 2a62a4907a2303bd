"""Grading a class: `femkit grade`.

    batch         the whole job                      outputs      the files that it writes
    submissions   finding and reading notebooks      senders      who handed each one in
    runner        running one notebook               limits       how much it may use
    launcher      a fresh process for it             sandbox      what that process can see
    marking       answers against keys               identity     owners, flags and duplicates
    roster        Canvas and Moodle gradebooks       upload       the file to import there
    pages         feedback and the class summary     gradescope   that service's autograder
    edition       whether the data changed after the release

Only `server`, `kernel`, `shell` and `limits` run beside a student's code. They never load a sheet.
"""
