"""Data, keys and units as a book would print them."""

import numpy as np

import femkit as fk
from femkit.exercises.sheets.markdown import typeset_data, typeset_key


def test_whole_numbers_in_a_list_of_floats_have_no_decimal():
    assert r"96\\-16\\10.05\\0\end" in typeset_key([96.0, -16.0, 10.05, 0.0])


def test_an_array_among_the_data_is_a_matrix_with_all_its_digits():
    shown = typeset_data({"K": np.array([[96.0, 0], [1.234567891, 2e9]])}, {})
    assert r"\begin{matrix}96 & 0 \\ 1.234567891 & 2 \times 10^{9}\end{matrix}" in shown


def test_the_name_of_a_part_stays_text():
    assert typeset_key({"R_A": "up", "%": "none", "at tip": "no"}) == (
        r"$R_{A}$ = up, $\mathrm{\%}$ = none, $\mathrm{at\,tip}$ = no"
    )


def test_powers_and_products_in_units():
    @fk.Sheet("week1").exercise(given={"M": [3]}, given_units={"M": "kN*m"}, unit="N*mm^-2")
    def stress(M):
        """Find it."""
        return 2.0 * M

    assert stress.statement().endswith("in N·mm⁻².\n\nData: $M$ = $3$ kN·m.")
    assert stress.answer({"M": 3}) == "$6$ N·mm⁻²"
