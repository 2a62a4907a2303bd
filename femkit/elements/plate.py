"""Mindlin's plate: δw = -δκᵀ D κ - δγᵀ S γ, with the curvatures κ and the shear strains γ."""

import numpy as np
from sympy import Expr, Matrix, Rational, diag, zeros

from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.names import x, y


class Plate(Element):
    """A plate in bending, parallel to the XY plane, thick or thin: a `tri3` or a `quad4`.

    Its unknowns are uz, rx and ry. Its results are the moments mxx, myy and mxy and the shear
    forces vx and vy, for each unit of length. As in a beam, a sagging moment is positive.

    >>> import femkit as fk
    >>> E, t, h, P = fk.symbols("E t h P")
    >>> model = fk.Model({1: (0, 0), 2: (h, 0), 3: (h, h), 4: (0, h)})
    >>> plate = model.add(fk.Plate((1, 2, 3, 4), E=E, nu=0, t=t))
    >>> model.fix([1, 4])
    >>> model.load([2, 3], Fz=-P / 2)
    >>> solution = model.solve()
    >>> solution.stress(plate, "mxx"), solution.stress(plate, "vx")
    (-P/2, P/h)
    """

    properties = ("E", "nu", "t", "rho", "alpha")
    optional = ("rho", "alpha")
    shapes = ("tri3", "quad4")
    may_be_incompressible = True

    def __init__(
        self, nodes: Labels, E: Value, nu: Value, t: Value, rho: Value = None, alpha: Value = None
    ):
        super().__init__(nodes, E=E, nu=nu, t=t, rho=rho, alpha=alpha)

    def fields(self, N: Matrix, a: Nodal) -> dict[str, Expr]:
        return {name: N.dot(a(name)) for name in ("uz", "rx", "ry")}

    def strains(self, uz: Expr, rx: Expr, ry: Expr) -> list[Expr]:
        # With no shear, the slopes of uz along x and y are -ry and rx.
        curvatures = [-ry.diff(x), rx.diff(y), rx.diff(x) - ry.diff(y)]
        return [*curvatures, uz.diff(x) + ry, uz.diff(y) - rx]

    def assumed_strains(self, strains: list, N: Matrix, a: Nodal, points: Matrix) -> list[Expr]:
        """Those shear strains would lock. So each side keeps only its mean shear, as in MITC."""
        w, slopes, shear = a("uz"), Matrix.hstack(-a("ry"), a("rx")), zeros(1, 2)
        for i in range(len(N)):
            j = (i + 1) % len(N)
            side = points[j, :] - points[i, :]
            slip = w[j] - w[i] - side.dot(slopes[i, :] + slopes[j, :]) / 2  # ∫ γ along the side
            shear += slip * _side_function(N, i, j)
        return [*strains[:3], *shear]

    def law(self, E: Expr, nu: Expr, t: Expr, points: Matrix) -> Matrix:
        D, S = E * t**3 / (12 * (1 - nu**2)), Rational(5, 6) * E / (2 * (1 + nu)) * t
        if points.rows == 3:
            # Triangles have too many sides for their nodes, and would still lock. So they get the
            # flexibility h²/12D that a beam loses when its moment is taken as constant.
            sides = points - points[[1, 2, 0], :]
            S = 1 / (1 / S + sum(each**2 for each in sides) / 3 / (12 * D))
        return diag(D * Matrix([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]]), S, S)

    def inertia(self, rho: Expr, t: Expr) -> dict[str, Expr]:
        return {"uz": rho * t, "rx": rho * t**3 / 12, "ry": rho * t**3 / 12}

    def curling(self, alpha: Expr, gradient_z: Expr) -> list[Expr]:
        return [-alpha * gradient_z, -alpha * gradient_z, 0, 0, 0]

    def outputs(self, stresses: list[Expr]) -> dict[str, Expr]:
        mxx, myy, mxy, along_x, along_y = stresses
        # Like V = dM/dx, vx = ∂mxx/∂x + ∂mxy/∂y, and that is -S γx.
        return {"mxx": mxx, "myy": myy, "mxy": mxy, "vx": -along_x, "vy": -along_y}

    @staticmethod
    def misshapen(corners: np.ndarray, extent: np.ndarray) -> tuple[int, str] | None:
        """The worst cell and its fault, if long cells may put the deflections out by some 10%."""
        sides = np.roll(corners, -1, axis=1) - corners
        before = np.roll(sides, 1, axis=1)
        spanned = abs(sides[..., 0] * before[..., 1] - sides[..., 1] * before[..., 0]).mean(axis=1)
        length = np.linalg.norm(sides, axis=2).max(axis=1)
        width = spanned / length
        if corners.shape[1] == 4:  # a parallelogram does no harm, however long it is
            area, skew = spanned, np.linalg.norm(sides[:, 0] + sides[:, 2], axis=1) / width
            limit, fault = 0.02, "long and unevenly skewed. Such cells can make a plate too stiff"
        else:  # the cotangent of a blunt corner, but the added flexibility does harm without one
            area, skew = spanned / 2, ((sides * before).sum(axis=2).max(axis=1) / spanned).clip(1)
            limit, fault = 0.04, "long and narrow. Such cells can make a plate too stiff or soft"
        # The error goes as the mean square of skew × length / span.
        harm = (length > 3 * width) * (skew * length / extent.min()) ** 2 * area / extent.prod()
        advice = "Keep the cells about as wide as they are long, or refine the mesh."
        return (int(harm.argmax()), f"is {fault}. {advice}") if harm.sum() > limit else None


def _side_function(N: Matrix, i: int, j: int) -> Matrix:
    """A vector whose integral is 1 along the side from corner i to j, and 0 along the others."""
    start, end = (N[i], N[j]) if len(N) == 3 else (N[i] + N[i - 1], N[j] + N[(j + 1) % 4])
    return Matrix([[N[i] * end.diff(s) - N[j] * start.diff(s) for s in (x, y)]])
