"""From a submission to its marks, in the grader's own process, which has the keys."""
