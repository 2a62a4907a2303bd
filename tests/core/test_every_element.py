"""What every element must do on every cell. core/theories.py has the table of them."""

import functools
import warnings

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from core.theories import AXES, X, theories

import femkit as fk
from femkit.analysis.numbers import structure_of
from femkit.cells.cell import CELLS
from femkit.model.model import problem_of
from femkit.names import LOAD_ON

TABLE = [(theory, CELLS[cell]) for theory in theories() for cell in theory.cells]
WITHOUT_SIZE = {(kind, cell) for kind in (fk.Spring, fk.PointMass) for cell in kind.shapes}


def over(rows, names=("theory", "cell")):
    ids = ["-".join(filter(None, (t.name, c.name, *more))) for t, c, *more in rows]
    return pytest.mark.parametrize(names, rows, ids=ids)


every_element = over(TABLE)
every_patch = over([(t, c, name) for t, c in TABLE for name in t.patches], "theory, cell, patch")


@functools.cache
def distorted(cell, n, halvings=0):
    """From 1 to 2 along each axis, so that a ring has a hole. Inner corners move at random."""
    make = [fk.mesh.line, fk.mesh.rectangle, fk.mesh.box][cell.dimension - 1]
    mesh = make(*[1] * cell.dimension, *[n] * cell.dimension, cell.linear.name)
    inner = (mesh.points > 0) & (mesh.points < 1)
    steps = np.random.default_rng(1).uniform(-0.2, 0.2, mesh.points.shape) / n
    mesh = fk.mesh.Mesh(1 + mesh.points + inner * steps, mesh.cells).refine(halvings)
    return (
        mesh if cell.order == 1 else mesh.raise_order("quad9" if cell.name == "quad9" else "quad8")
    )


def built(theory, cell, mesh):
    """The model and its elements. Every other one has its nodes in the opposite sense."""
    flipped = [(1 - n[0],) if cell.dimension == 1 else (n[1], n[0], *n[2:]) for n in cell.nodes]
    rows = np.array(mesh.cells[cell.name])
    rows[::2] = rows[::2, [cell.nodes.index(node) for node in flipped]]
    model = fk.Model(padded(mesh.points, theory.dimension))
    return model, model.add(theory.element({cell.name: rows}))


def alone(theory, cell, sloping=False):
    """One element of no regular shape, with curved sides if it can have them, and its nodes."""
    points = np.array(cell.nodes, dtype=float)
    if cell.dimension > 1:
        points += np.random.default_rng(2).uniform(-0.05, 0.05, points.shape)
    slope = [[1.3, 0.7 * sloping, -0.4 * sloping], [0.3, 0.9, 0.1], [-0.2, 0.2, 1.1]]
    points = 1 + points @ np.array(slope)[: cell.dimension, : theory.dimension]
    model = fk.Model(points)
    model.add(theory.element({cell.name: [range(len(points))]}))
    return model, points


def padded(points, size=3):
    points = points.reshape(len(points), -1)
    return np.pad(points, [(0, 0), (0, size - points.shape[1])])


def values(formula, points):
    return sp.lambdify(AXES, formula)(*padded(points).T) * np.ones(len(points))


def total(density, cell):
    """Over the meshes of `distorted`."""
    return float(sp.integrate(density, *((axis, 1, 2) for axis in AXES[: cell.dimension])))


def rigid_motions(theory, dofs, points):
    """Independent columns. A ring can only move along its axis."""
    rows = []
    for node, name in dofs:
        axis = np.array([name[-1] == each for each in "xyz"], dtype=float)
        turning = np.cross(padded(points)[node], axis) if name[0] == "u" else axis
        rows.append([*(axis * (name[0] == "u")), *turning, name == "T"])
    motions = np.array(rows)
    return scipy.linalg.orth(motions[:, [1]] if theory.section.has(X) else motions)


def sides(mesh, cell):
    """Each end, side or face of the whole mesh, with its axis and the sign of its normal."""
    find = [mesh.nodes, mesh.edges, mesh.faces][cell.dimension - 1]
    for axis in range(cell.dimension):
        for level, sign in ((1, -1), (2, 1)):
            yield find(lambda *at, i=axis, to=level: np.isclose(at[i], to)), axis, sign


def hold_boundary(model, theory, cell, mesh, fields):
    nodes = np.unique(np.concatenate([facets.ravel() for facets, _, _ in sides(mesh, cell)]))
    model.fix(nodes, **{name: theory.exact(each) for name, each in fields.items()})


def test_the_table_has_every_element_on_every_cell():
    kinds = [getattr(fk, name) for name in fk.__all__]
    kinds = [k for k in kinds if isinstance(k, type) and issubclass(k, fk.Element)]
    listed = {(type(t.element({c.name: [range(len(c.nodes))]})), c.name) for t, c in TABLE}
    # The cells of Conduction depend on its arguments, and it takes all that have a size.
    sized = [name for name, cell in CELLS.items() if cell.dimension]
    shapes = {k: sized if k is fk.Conduction else k.shapes for k in kinds if k is not fk.Element}
    assert listed | WITHOUT_SIZE == {(kind, cell) for kind in shapes for cell in shapes[kind]}
    assert {cell for _, cell in listed | WITHOUT_SIZE} == set(CELLS)
    assert not any(CELLS[cell].dimension for _, cell in WITHOUT_SIZE)


@every_element
def test_shape_functions_are_one_at_their_node_and_add_up_to_one(theory, cell):
    (batch,) = structure_of(problem_of(alone(theory, cell)[0]), False).batches
    row, columns = np.array([0]), batch.definition.columns
    inside = batch.at(row, *np.random.default_rng(3).uniform(0, 1 / 3, (cell.dimension, 1, 5)))
    assert set(batch.definition.N) == set(theory.smooth[0][0])
    for name, N in batch.definition.N.items():
        own = np.array([[c[:2] == (i, name) for c in columns] for i in range(len(cell.nodes))])
        assert batch.at_nodes(row).evaluate(N)[0, :, 0] == pytest.approx(1.0 * own, abs=1e-12)
        if cell.dimension > 1 or name not in ("ry", "rz"):  # a beam turns only as it deflects
            assert inside.evaluate(N)[0, :, 0] @ own.sum(axis=0) == pytest.approx(1, abs=1e-12)


@every_element
def test_rigid_motions_and_no_others_store_no_energy(theory, cell):
    model, points = alone(theory, cell, sloping=True)
    system = model.assemble()
    K, motions = system.K.toarray(), rigid_motions(theory, system.dofs, points)
    assert motions.shape[1] == theory.rigid
    assert np.abs(K - K.T).max() < 1e-13 * K.max()
    assert np.abs(K @ motions).max() < 1e-13 * K.max()
    assert np.count_nonzero(np.linalg.eigvalsh(K) < 1e-13 * K.max()) == theory.rigid


def assert_exact(solution, elements, theory, cell, mesh, fields):
    """At the nodes, in the stresses and in the energy."""
    exact = {name: theory.exact(each) for name, each in fields.items()}
    for name, formula in exact.items():
        found = solution.displacement(mesh.nodes(), name) if name != "T" else solution.u
        assert found == pytest.approx(values(formula, mesh.points), abs=10 * theory.rounding)
        if cell.dimension > 1 and sp.total_degree(formula, *AXES) <= 1:  # between the nodes too
            point = np.array([[1.4, 1.7, 1.2][: cell.dimension]])
            expected = pytest.approx(values(formula, point)[0], abs=10 * theory.rounding)
            assert solution.at(tuple(point[0]), name) == expected
    stresses = theory.stresses(fields)
    for name, (sign, row) in theory.results.items():
        read = solution.flux if name[0] == "q" else solution.stress
        expected = pytest.approx(
            sign * float(stresses[row]), abs=10 * theory.rounding * float(stresses.norm())
        )
        assert read(elements, name) == expected
        assert solution.nodal_stress(mesh.nodes(), name) == expected
    energy = total(theory.section * stresses.dot(theory.strains(**exact)) / 2, cell)
    assert solution.strain_energy == pytest.approx(energy, rel=theory.rounding, abs=0)


def patch_model(theory, cell, fields):
    mesh = distorted(cell, 3)
    model, elements = built(theory, cell, mesh)
    # Constant shear in a plate is in balance only if its rotations are held everywhere.
    held = [name for name, (inside, _) in theory.forces(fields).items() if inside != 0]
    for name in held:
        assert name in ("rx", "ry")
        model.fix(mesh.nodes(), **{name: fields[name]})
    return model, elements, mesh, held


@every_patch
def test_patch_with_its_boundary_held(theory, cell, patch):
    fields = theory.patches[patch]
    model, elements, mesh, _ = patch_model(theory, cell, fields)
    hold_boundary(model, theory, cell, mesh, fields)
    assert_exact(model.solve(), elements, theory, cell, mesh, fields)


def load_side(model, theory, cell, mesh, facets, name, force):
    """`force` is for each unit of the facets' own size."""
    traction = {"heat" if name == "T" else f"t{name[1]}": force / theory.section}
    if cell.dimension == 1:
        model.load(facets, **{LOAD_ON[name]: force})
    elif cell.dimension == 3:
        model.face_load(facets, **traction)
    elif name[0] == "r":  # half of an edge's moment goes to each of its ends
        halves = np.linalg.norm(np.diff(mesh.points[facets], axis=1)[:, 0], axis=1) / 2
        for ends in facets.T:
            model.load(ends, **{LOAD_ON[name]: float(force) * halves})
    elif name == "uz":
        model.edge_load(facets, tz=force / theory.element([(0, 1, 2)]).t)
    else:
        model.edge_load(facets, **traction)


@every_patch
def test_patch_with_its_boundary_loaded(theory, cell, patch):
    if theory.rounding > 1e-7:  # femkit says so too, of a very thin plate with free edges
        warnings.filterwarnings("ignore", "Rounding leaves only about [56] digits")
    fields = theory.patches[patch]
    (model, elements, mesh, held), forces = patch_model(theory, cell, fields), theory.forces(fields)
    for facets, axis, sign in sides(mesh, cell):
        for name, (_, flux) in forces.items():
            load_side(model, theory, cell, mesh, facets, name, sign * flux[axis])
    # Just enough supports to stop its rigid motions, so a wrong load cannot hide in a reaction.
    dofs = [dof for dof in model.assemble().dofs if dof[1] not in held]
    motions = rigid_motions(theory, dofs, mesh.points)
    for i in scipy.linalg.qr(motions.T, pivoting=True)[2][: 1 if held else theory.rigid]:
        node, name = dofs[i]
        model.fix(node, **{name: theory.exact(fields[name])})
    assert_exact(model.solve(), elements, theory, cell, mesh, fields)


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@every_element
def test_total_mass(theory, cell, mass):
    warnings.filterwarnings("ignore", "Plate .* is long and")  # which does no harm to its mass
    model, elements = built(theory, cell, distorted(cell, 2))
    if not theory.mass:
        assert "rho" not in type(elements).properties
        return
    system = model.assemble(mass=mass)
    for name, density in theory.mass.items():
        unit = np.array([each == name for _, each in system.dofs], dtype=float)
        # Lumping drops the rotary inertia, unless that is all there is.
        dropped = mass == "lumped" and name[0] == "r" and len(theory.mass) > 1
        expected = 0 if dropped else total(density, cell)
        matrix = system.C if name == "T" else system.M
        assert unit @ matrix @ unit == pytest.approx(expected, rel=1e-12, abs=0)


def errors(theory, cell, mesh, fields):
    """In L2 and in energy, under the loads that make these fields the exact solution."""
    model, elements = built(theory, cell, mesh)
    for name, (inside, _) in theory.forces(fields).items():
        keyword = {"T": "heat", "rx": "mx"}.get(name, f"f{name[1:]}")
        if inside == 0:
            continue
        if cell.dimension == 1:
            model.line_load(elements, **{keyword: inside})
        elif "rx" in fields:
            model.area_load(elements, **{keyword: inside})
        else:
            model.body_load(elements, **{keyword: sp.expand(inside / theory.section)})
    hold_boundary(model, theory, cell, mesh, fields)
    solution, exact = model.solve(), {name: theory.exact(each) for name, each in fields.items()}
    # A beam's rotation is a slope, so it has a rate of its own.
    plain = {n: each for n, each in exact.items() if cell.dimension > 1 or n not in ("ry", "rz")}
    return np.array([solution.error(plain), solution.error(exact, "energy")])


@every_element
def test_rates_of_convergence(theory, cell):
    halvings = [3, 4 - cell.order, 2 - cell.order][cell.dimension - 1]
    for fields, rates in theory.smooth:
        coarse, fine = (
            errors(theory, cell, distorted(cell, 2, each), fields)
            for each in (halvings, halvings + 1)
        )
        expected = rates or (cell.order + 1, cell.order)
        assert np.log2(coarse / fine) == pytest.approx(expected, abs=0.15)


@over([(theory, cell) for theory, cell in TABLE if theory.name.startswith("Plate")])
def test_a_plate_converges_on_meshes_that_stay_rough(theory, cell):
    """Halving makes cells more and more like parallelograms, which could hide locking."""
    ((fields, _),) = theory.smooth
    coarse, fine = (errors(theory, cell, distorted(cell, n), fields) for n in (8, 32))
    assert np.log2(coarse / fine) / 2 == pytest.approx((2, 1), abs=0.15)
