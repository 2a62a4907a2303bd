"""Problems in numbers. Each function imports its tool and returns the work to be timed."""

import gc
import tempfile
from collections.abc import Callable

import numpy as np

Work = Callable[[], float]
E, NU = 210e3, 0.3
STEEL, AREA, INERTIA = 210e9, 5e-3, 8e-5
BAY, STOREY, WIND, FLOOR_LOAD = 6.0, 3.5, 1e4, -2e4


def bar_femkit(n: int) -> Work:
    """A unit bar under a unit line load, held at one end. Its tip moves by exactly ½."""
    import femkit as fk

    def work() -> float:
        model = fk.Model(np.linspace(0, 1, n + 1))
        rod = model.add(fk.Bar(np.column_stack([np.arange(n), np.arange(1, n + 1)]), E=1, A=1))
        model.fix(0)
        model.line_load(rod, fx=1)
        return model.solve().displacement(n, "ux")

    return work


def bar_skfem(n: int) -> Work:
    import skfem
    from skfem.models.poisson import laplace, unit_load

    def work() -> float:
        basis = skfem.Basis(
            skfem.MeshLine(np.linspace(0, 1, n + 1)), skfem.ElementLineP1(), intorder=1
        )
        K, F = laplace.assemble(basis), unit_load.assemble(basis)
        return skfem.solve(*skfem.condense(K, F, D=np.array([0])))[n]

    return work


def chain_femkit(size: tuple[int, str]) -> Work:
    """n + 1 unit springs to the ground, each tied to the next. Gives the force in the last tie."""
    import femkit as fk

    n, order = size
    links = {
        "forwards": range(n),
        "backwards": range(n)[::-1],
        "shuffled": np.random.default_rng(0).permutation(n).tolist(),
    }[order]
    gc.freeze()  # one sweep over the imported modules would take longer than a short chain

    def work() -> float:
        model = fk.Model(np.arange(n + 1.0))
        model.add(fk.Spring(np.arange(n + 1)[:, None], k=1))
        for i in links:
            model.constrain({(i, "ux"): 1, (i + 1, "ux"): -1})
        model.load(0, Fx=n + 1)
        return model.solve().constraint_force(n, "Fx")

    return work


def _divisions(unknowns: int, length: int) -> tuple[int, int]:
    """Square cells on a cantilever of `length` by 1."""
    ny = round((unknowns / (2 * length)) ** 0.5)
    return length * ny, ny


def panel_femkit(size: tuple[int, int]) -> Work:
    """A cantilever of linear triangles under an end shear. Gives the mean deflection of its end."""
    import femkit as fk

    rectangle, (nx, ny) = fk.mesh.rectangle, _divisions(*size)
    length = size[1]

    def work() -> float:
        mesh = rectangle(length, 1, nx=nx, ny=ny, cell="tri3")
        model = fk.Model(mesh.points)
        model.add(fk.PlaneStress(mesh.cells, E=E, nu=NU))
        model.fix(mesh.nodes("left"))
        model.edge_load(mesh.edges("right"), ty=-1)
        return model.solve().displacement(mesh.nodes("right"), "uy").mean()

    return work


def panel_skfem(size: tuple[int, int]) -> Work:
    import skfem
    from skfem.models.elasticity import linear_elasticity

    (nx, ny), length = _divisions(*size), size[1]

    def work() -> float:
        mesh = skfem.MeshTri.init_tensor(np.linspace(0, length, nx + 1), np.linspace(0, 1, ny + 1))
        element = skfem.ElementVector(skfem.ElementTriP1())
        basis = skfem.Basis(mesh, element, intorder=1)
        K = linear_elasticity(E * NU / (1 - NU**2), E / (2 + 2 * NU)).assemble(basis)
        facets = mesh.facets_satisfying(lambda x: x[0] == length, boundaries_only=True)
        end = skfem.FacetBasis(mesh, element, facets=facets, intorder=1)
        F = skfem.LinearForm(lambda v, _: -v[1]).assemble(end)
        u = skfem.solve(*skfem.condense(K, F, D=basis.nodal_dofs[:, mesh.p[0] == 0].ravel()))
        return u[basis.nodal_dofs[1, mesh.p[0] == length]].mean()

    return work


def _solid(cell: str, n: int, length: int) -> tuple:
    """A cantilever of `length` by 1 by 1 under an end shear, with n cubes across."""
    import femkit as fk

    mesh = fk.mesh.box(length, 1, 1, length * n, n, n, cell)
    model = fk.Model(mesh.points)
    model.add(fk.Solid(mesh.cells, E=E, nu=NU, rho=1))
    model.fix(mesh.nodes("left"))
    model.face_load(mesh.faces("right"), ty=-1)
    return mesh, model


def solid_femkit(size: tuple[str, int, int]) -> Work:
    """Gives the mean deflection of the corners of the loaded end."""
    import femkit.mesh  # noqa: F401

    def work() -> float:
        mesh, model = _solid(*size)
        return model.solve().displacement(_tips(mesh.points.T), "uy").mean()

    return work


def _tips(axes: np.ndarray) -> np.ndarray:
    x, y, z = axes
    return np.flatnonzero((x == x.max()) & (y % 1 == 0) & (z % 1 == 0))


def solid_skfem(size: tuple[str, int, int]) -> Work:
    import skfem
    from skfem.models.elasticity import lame_parameters, linear_elasticity

    cell, n, length = size
    # The orders that give femkit's points. scikit-fem's own would take more, and so take longer.
    kind, shapes, order = {
        "hex8": (skfem.MeshHex, skfem.ElementHex1, 3),
        "hex20": (skfem.MeshHex, skfem.ElementHexS2, 5),
        "tet10": (skfem.MeshTet, skfem.ElementTetP2, 2),
    }[cell]

    def work() -> float:
        across = np.linspace(0, 1, n + 1)
        mesh = kind.init_tensor(np.linspace(0, length, length * n + 1), across, across)
        element = skfem.ElementVector(shapes())
        basis = skfem.Basis(mesh, element, intorder=order)
        K = linear_elasticity(*lame_parameters(E, NU)).assemble(basis)
        faces = mesh.facets_satisfying(lambda x: x[0] == length)
        F = skfem.LinearForm(lambda v, _: -v[1]).assemble(
            skfem.FacetBasis(mesh, element, facets=faces, intorder=order)
        )
        u = skfem.solve(*skfem.condense(K, F, D=basis.get_dofs(lambda x: x[0] == 0)))
        return u[basis.nodal_dofs[1, _tips(mesh.p)]].mean()

    return work


def results_femkit(size: tuple[str, int, int]) -> Work:
    """The same solid, with its reactions, its stress at all nodes, and a file for ParaView."""
    import femkit.mesh  # noqa: F401

    def work() -> float:
        mesh, model = _solid(*size)
        solution = model.solve()
        solution.nodal_stress(np.arange(len(mesh.points)), "mises")
        with tempfile.TemporaryDirectory() as folder:
            solution.export(f"{folder}/solid.vtu")
        return solution.strain_energy * solution.reaction(mesh.nodes("left"), "Fy").sum()

    return work


def modes_femkit(size: tuple[str, int, int]) -> Work:
    import femkit.mesh  # noqa: F401

    return lambda: _solid(*size)[1].modes(6).omega[0]


def plate_femkit(n: int) -> Work:
    """A thin, clamped square of n by n quadrilaterals, under pressure."""
    import femkit as fk

    rectangle = fk.mesh.rectangle

    def work() -> float:
        mesh = rectangle(1, 1, n, n, cell="quad4")
        model = fk.Model(mesh.points)
        model.area_load(model.add(fk.Plate(mesh.cells, E=E, nu=NU, t=0.001)), fz=-1)
        for side in ("left", "right", "bottom", "top"):
            model.fix(mesh.nodes(side))
        return model.solve().displacement(mesh.nearest((0.5, 0.5)), "uz")

    return work


def merge_femkit(nodes: int) -> Work:
    """Two squares of triangles, side by side. Gives the number of nodes that merging saves."""
    import femkit as fk

    n = round((nodes / 2) ** 0.5) - 1
    square = fk.mesh.rectangle(1, 1, n, n)
    points, rows = square.points, square.cells["tri3"]
    mesh = fk.mesh.Mesh(np.r_[points, points + (1, 0)], {"tri3": np.r_[rows, rows + len(points)]})
    return lambda: len(mesh.points) - len(mesh.merge().points)


def _frame(n: int) -> tuple[list, list, list, range]:
    """Points, columns, girders, and the nodes that the wind pushes. The first n + 1 are clamped."""
    points = [(BAY * i, STOREY * j) for j in range(n + 1) for i in range(n + 1)]
    columns = [(node, node + n + 1) for node in range(n * (n + 1))]
    girders = [(node - 1, node) for node in range(n + 1, len(points)) if node % (n + 1)]
    return points, columns, girders, range(n + 1, len(points), n + 1)


def frame_femkit(n: int) -> Work:
    """n bays by n storeys, added member by member. Gives the sway of the roof."""
    import femkit as fk

    points, columns, girders, windward = _frame(n)

    def work() -> float:
        model = fk.Model(dict(enumerate(points)))
        for ends in columns:
            model.add(fk.Frame(ends, E=STEEL, A=AREA, I=INERTIA))
        for ends in girders:
            model.line_load(model.add(fk.Frame(ends, E=STEEL, A=AREA, I=INERTIA)), fy=FLOOR_LOAD)
        for node in range(n + 1):
            model.fix(node)
        for node in windward:
            model.load(node, Fx=WIND)
        return model.solve().displacement(windward[-1], "ux")

    return work


def frame_calfem(n: int) -> Work:
    import calfem.core as cfc
    from scipy.sparse import lil_matrix

    points, columns, girders, windward = _frame(n)

    def work() -> float:
        size = 3 * len(points)
        K, F = lil_matrix((size, size)), np.zeros(size)
        for members, load in ((columns, 0), (girders, FLOOR_LOAD)):
            for a, b in members:
                xs, ys = zip(points[a], points[b], strict=True)
                Ke, Fe = cfc.beam2e(xs, ys, [STEEL, AREA, INERTIA], [0, load])
                cfc.assem(np.r_[3 * a + 1 : 3 * a + 4, 3 * b + 1 : 3 * b + 4], K, Ke, F, Fe)
        F[3 * np.array(windward)] += WIND
        return cfc.spsolveq(K, F[:, None], np.arange(1, 3 * n + 4))[0][3 * windward[-1], 0]

    return work


def frame_pynite(n: int) -> Work:
    from Pynite import FEModel3D

    points, columns, girders, windward = _frame(n)

    def work() -> float:
        model = FEModel3D()
        model.add_material("steel", STEEL, STEEL / 2.6, NU, 0)
        model.add_section("section", AREA, INERTIA, INERTIA, INERTIA)
        for node, point in enumerate(points):
            model.add_node(f"N{node}", *point, 0)
            model.def_support(f"N{node}", node <= n, node <= n, True, True, True, node <= n)
        for a, b in columns + girders:
            model.add_member(f"M{a}-{b}", f"N{a}", f"N{b}", "steel", "section")
        for a, b in girders:
            model.add_member_dist_load(f"M{a}-{b}", "FY", FLOOR_LOAD, FLOOR_LOAD)
        for node in windward:
            model.add_node_load(f"N{node}", "FX", WIND)
        model.analyze_linear(check_stability=False)
        return model.nodes[f"N{windward[-1]}"].DX["Combo 1"]

    return work


def frame_opensees(n: int) -> Work:
    import openseespy.opensees as ops

    points, columns, girders, windward = _frame(n)

    def work() -> float:
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for node, point in enumerate(points):
            ops.node(node, *point)
        for node in range(n + 1):
            ops.fix(node, 1, 1, 1)
        for number, ends in enumerate(columns + girders):
            ops.element("elasticBeamColumn", number, *ends, AREA, STEEL, INERTIA, 1)
            if number >= len(columns):
                ops.eleLoad("-ele", number, "-type", "-beamUniform", FLOOR_LOAD)
        for node in windward:
            ops.load(node, WIND, 0, 0)
        ops.system("BandSPD")
        ops.numberer("RCM")
        ops.constraints("Plain")
        ops.integrator("LoadControl", 1)
        ops.algorithm("Linear")
        ops.analysis("Static")
        ops.analyze(1)
        return ops.nodeDisp(windward[-1], 1)

    return work
