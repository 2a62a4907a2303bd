"""The two kinds of number: floats, and exact quotients of polynomials.

Both are kept in numpy arrays, so elements, loads and results are written once. The two classes have
the same methods, and floats.py says what each is for.
"""

from femkit.arithmetic.exact import Exact
from femkit.arithmetic.floats import Floats

Arithmetic = Exact | Floats
