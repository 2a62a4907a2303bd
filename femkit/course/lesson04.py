"""Practice for lesson 04: virtual work."""

import sympy as sp

import femkit as fk
from femkit.course.rods import rod

sheet = fk.Sheet("lesson04", title="Virtual work")
E, A, l, P, q, d = fk.symbols("E A l P q d")


def uneven() -> fk.Model:
    model, bars = rod([A, 3 * A, A], held=[1], forces={4: -P}, lengths=[l, 2 * l, l])
    model.line_load(bars[1:], fx=q)
    return model


def stretched() -> fk.Model:
    model = rod([A] * 3, held=[1], forces={2: P}, lengths=[l] * 3)[0]
    model.fix(4, ux=d)
    return model


@sheet.exercise(
    hints=[
        "On element 2, only $B_2$ and $B_3$ are not zero. They are $-1/(2l)$ and $1/(2l)$.",
        "Its volume is $3A$ times $2l$.",
    ],
    mistakes={
        "This element is twice as long as the others.": (3 * E * A / l)
        * sp.Matrix([[0, 0, 0, 0], [0, 1, -1, 0], [0, -1, 1, 0], [0, 0, 0, 0]])
    },
    solution=r"""$K_{jk} = E B_j B_k \cdot 3A \cdot 2l$, with
    $\mathbf B = (0, -1, 1, 0)/(2l)$ on this element.""",
    figure=uneven,
    alt="Three elements held at node 1, with q on the last two and P to the left at node 4.",
)
def full_size_matrix() -> sp.Matrix:
    """A rod of modulus $E$ has elements of length $l$, $2l$, $l$ and area $A$, $3A$, $A$.

    Write the stiffness matrix of the middle element at full size, 4×4.
    """
    model, bars = rod([A, 3 * A, A], held=[], forces={}, lengths=[l, 2 * l, l])
    return sp.diag(0, model.assemble().element(bars[1]).K, 0)


@sheet.exercise(
    hints=["$F_j$ is the work of all the loads when the virtual displacement is $N_j$."],
    mistakes={
        "The point force does virtual work too.": [0, q * l, 3 * q * l / 2, q * l / 2],
        "The point force acts along -X.": [0, q * l, 3 * q * l / 2, q * l / 2 + P],
        "The middle element has the length 2l.": [0, q * l / 2, q * l, q * l / 2 - P],
    },
    solution="""The middle element gives $ql$ to each of its nodes, and the last gives $ql/2$.
    Node 3 gets both shares, and node 4 also gets $-P$.""",
)
def load_vector() -> sp.Matrix:
    r"""That rod carries $q$ along $+X$ on its last two elements, and $P$ along $-X$ at node 4.

    Find all four entries of $\mathbf F$, without the reaction.
    """
    return uneven().assemble().F


@sheet.exercise(
    hints=[
        r"This $\delta u$ strains the middle element alone, by $1/(2l)$.",
        r"So the internal virtual work is the mean force there. Find $\int q\,\delta u\,dX - P$.",
    ],
    mistakes={
        "On the middle element the virtual displacement is only a half on average.": 3 * q * l - P,
        "The last element moves too, so its load does work.": q * l - P,
    },
    solution=r"""The internal work is $\int \sigma A/(2l)\,dX$ over the middle element, which is
    its mean force. The external work is
    $q \cdot 2l \cdot \tfrac12 + q \cdot l \cdot 1 - P \cdot 1$.""",
)
def mean_force() -> sp.Expr:
    r"""Find the mean axial force in the middle element of that rod, without solving for $u$.

    Use the virtual displacement with the nodal values $(0, 0, 1, 1)$, and answer in $q$, $l$, $P$.
    """
    return sp.expand(uneven().assemble().F.dot([0, 0, 1, 1]))


@sheet.exercise(
    hints=[
        "First subtract column 4, times $d$, from the right side.",
        "Then the right side of each held row becomes that node's displacement.",
    ],
    mistakes={
        "Before you clear column 4, take it, times d, to the right side.": [0, P, 0, d],
        "Column 4 times d is subtracted, and its entry in row 3 is negative.": [
            0,
            P,
            -E * A * d / l,
            d,
        ],
    },
    solution=r"""$K_{34} = -EA/l$, so row 3 gains $EAd/l$. $K_{24} = 0$, so row 2 keeps $P$.
    Rows 1 and 4 become $u_1 = 0$ and $u_4 = d$.""",
    figure=stretched,
    alt="Three equal elements, held at node 1, with P at node 2. Node 4 is moved by d.",
)
def moved_support() -> sp.Matrix:
    """A rod has three elements of length $l$ and stiffness $EA$, and carries $P$ at node 2.

    Node 1 is held, and node 4 is moved by $d$. Both $P$ and $d$ are along $+X$.
    Put 1 on the diagonal for each support, and give the four entries of the right side.
    """
    return sp.Matrix([0, *stretched().assemble().reduced().F, d])
