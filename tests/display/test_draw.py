"""The interface of fk.draw."""

import io
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from display.drawn import A, E, L, P, drawn, member, q, texts
from matplotlib.figure import Figure

import femkit as fk
from femkit.display.draw.notation import written


@pytest.fixture
def cantilever():
    model, _ = member(fk.Beam((1, 2), E=1, I=1))
    model.fix(1)
    model.load(2, Fy=-1)
    return model


@pytest.mark.parametrize("what", ["model", None, "M"])
def test_without_axes_it_makes_one_small_figure(cantilever, what):
    before = plt.get_fignums()
    ax = fk.draw(cantilever.solve(), what)
    assert len(plt.get_fignums()) == len(before) + 1
    ax.figure.savefig(png := io.BytesIO(), format="png")
    plt.close(ax.figure)
    assert len(png.getvalue()) < 30_000


def test_with_axes_it_returns_them_and_leaves_pyplot_alone():
    script = """
import sys, femkit as fk
from matplotlib.figure import Figure
model = fk.Model({1: 0, 2: 1})
model.add(fk.Bar((1, 2), E=1, A=1))
ax = Figure().add_subplot()
assert fk.draw(model, ax=ax) is ax and "matplotlib.pyplot" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("label", [r"$\nonsense$", "$x$", r"a\$b$", "100%_{", "two\nlines"])
def test_labels_and_the_names_of_symbols_stay_text(label):
    model = fk.Model({label: 0, 2: 1})
    model.add(fk.Spring((label, 2), k=sp.Symbol(label, positive=True)))
    model.constrain({(label, "ux"): 1, (2, "ux"): -1})
    ax = drawn(model)
    ax.figure.draw_without_rendering()
    as_text = " ".join(label.split()).replace("$", r"\$")
    assert as_text in texts(ax, "node")
    assert list(texts(ax, "property")) == [as_text]


def test_a_constraint_has_the_numbers_of_its_nodes_as_indices():
    model = fk.Model({"A": 0, 2: 1, 13: 2})
    model.add(fk.Beam([("A", 2), (2, 13)], E=1, I=1))
    model.constrain({(13, "uy"): 1, (2, "rz"): -3, ("A", "uy"): 1})
    written = [text.get_text() for text in drawn(model).texts]
    assert r"$v_{13}$ − 3 $\theta_{z2}$ + $v$(A) = 0" in written


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.123456, "−0.1235"),
        (12345.0, "12345"),
        (2.1e11, "2.1×10¹¹"),
        (-0.0, "0"),
        (L * P / (2 * A * E), "$P L/(2 E A)$"),
        (-P + L * q, "$q L-P$"),
        (-P * (L + A) / 2, "$-P (A+L)/2$"),
    ],
)
def test_values_are_written_as_in_a_textbook(value, text):
    assert written(value) == text


def test_a_mesh_and_its_contours_are_drawn():
    mesh = fk.mesh.rectangle(2, 1, nx=2, ny=1)
    assert drawn(mesh).dataLim.extents == pytest.approx([0, 0, 2, 1])
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=1, t=1))
    model.fix(mesh.nodes("left"), T=10)
    model.fix(mesh.nodes("right"), T=30)
    assert set(texts(drawn(model), "value")) == {"$T$ = 10", "$T$ = 30"}
    (bar,) = drawn(model.solve()).child_axes
    assert "from 10 to 30" in bar.get_xlabel() + bar.get_ylabel()


def test_a_mistake_is_named_and_leaves_no_empty_figure(cantilever):
    solution, before = cantilever.solve(), plt.get_fignums()
    for arguments, options, message in [
        ((cantilever, "M"), {}, r"fk.draw\(model.solve\(\), 'M'\)"),
        ((solution, "m"), {}, "Did you mean 'M'"),
        ((solution, ["V", "M"]), {}, "is not a result to draw"),
        ((solution, "N"), {}, "This model has no N to draw. It has .*M"),
        ((solution,), {"scale": "big"}, "scale must be a number"),
        ((solution,), {"scale": np.nan}, "scale must be a number"),
        ((solution,), {"ax": Figure().subplots(2)}, "one pair of ordinary"),
        (([1, 2],), {}, "not list"),
        ((fk.Model([0, 1]),), {}, "no elements"),
    ]:
        with pytest.raises(fk.ModelError, match=message):
            fk.draw(*arguments, **options)
    assert plt.get_fignums() == before
