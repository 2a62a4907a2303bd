"""Each frame is measured in pixels, and held against a closed form."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from display.moving import BLUE, GRAPH, HUMP, VERMILION, arch, frames_of, ink, mast, oscillator, rod
from PIL import Image
from scipy.ndimage import binary_erosion

import femkit as fk
from femkit.display.animate.thinning import steps_to_show
from femkit.display.draw.notation import aligned

MASS, FOOTER = (142, 153, 166), 34  # the colour of a point mass, and the pixels of the caption


def heights_of_the_mass(animation):
    """The mass is the only place with a block of that colour."""
    blocks = [binary_erosion((frame == MASS).all(axis=-1)) for frame in frames_of(animation)]
    return np.array([-np.nonzero(block)[0].mean() for block in blocks])


def follows(measured, exact, pixels=1.2, least=20):
    """Whether one offset and one positive scale turn the exact values into the measured ones."""
    slope, offset = np.polyfit(exact, measured, 1)
    return (
        slope * np.ptp(exact) > least and np.abs(measured - slope * exact - offset).max() < pixels
    )


def test_a_mode_swings_like_a_cosine():
    heights = heights_of_the_mass(fk.animate(oscillator().modes(1)))
    assert follows(heights, np.cos(2 * np.pi * np.arange(20) / 20), least=80)


def test_a_buckling_mode_keeps_to_one_side():
    model = mast()
    model.load(4, Fy=-1)
    tips = [ink(each, BLUE)[1].max() for each in frames_of(fk.animate(model.buckling(1), frames=8))]
    assert follows(np.array(tips), 1 + np.cos(2 * np.pi * np.arange(8) / 8), pixels=2)


def test_modes_stand_side_by_side_and_their_supports_stay_still():
    one, three = (frames_of(fk.animate(mast().modes(n), frames=4)) for n in (1, 3))
    assert three.shape[1] == pytest.approx(one.shape[1], abs=3)
    assert three.shape[2] > 2.8 * one.shape[2]
    assert (three[:, -14:] == three[0, -14:]).all() and (three[0] != three[2]).any()


def test_a_damped_vibration_is_seen_to_die_away():
    history = oscillator().transient(12, 0.02, velocity={"uy": 1}, damping=(0.3, 0))
    t, omega = np.linspace(0, 12, 25), np.sqrt(1 - 0.15**2)
    heights = heights_of_the_mass(fk.animate(history, frames=25))
    assert follows(heights, np.exp(-0.15 * t) * np.sin(omega * t))


def test_the_wall_behind_a_spring_stands_still():
    model = fk.Model({1: 0})
    model.add([fk.Spring(1, k=1), fk.PointMass(1, m=1)])
    frames = frames_of(fk.animate(model.modes(1), frames=4))
    assert (frames[:, :, :18] == frames[0, :, :18]).all()
    lower = frames[:, frames.shape[1] * 3 // 4 :]
    assert len({np.nonzero(each.min(axis=-1) < 200)[1].min() for each in lower}) == 1


def test_the_arrow_of_a_force_grows_with_it():
    history = oscillator(fk.time).transient(4, 1)
    lengths = [np.ptp(ink(each, VERMILION)[0]) for each in frames_of(fk.animate(history))[1:]]
    assert follows(np.array(lengths), np.arange(1, 5), pixels=2)


def test_a_graph_keeps_its_axes_as_the_rod_cools():
    frames = frames_of(fk.animate(rod().transient(0.2, 0.002, initial=HUMP), frames=11))
    peaks = np.array([-ink(frame, GRAPH)[0].min() for frame in frames])
    assert follows(peaks, np.exp(-(np.pi**2) * np.linspace(0, 0.2, 11)), least=120)
    assert (frames[:, :-FOOTER, :70] == frames[0, :-FOOTER, :70]).all()  # the axis and its numbers
    assert len({frame[-FOOTER:].tobytes() for frame in frames}) == 11


def test_a_wave_crosses_a_bar_at_the_speed_of_sound():
    mesh = fk.mesh.line(1, n=20)
    model = fk.Model(mesh.points)
    model.add(fk.Bar(mesh.cells, E=4, A=1, rho=1))
    model.fix(0, ux=sp.Min(fk.time, 0.025))
    history = model.transient(0.4, 0.025, beta=0, mass="lumped")
    frames = frames_of(fk.animate(history, "N")).astype(int)[1:]
    fronts = [np.nonzero(each[..., 0] > each[..., 2] + 30)[1].mean() for each in frames]  # in red
    assert follows(np.array(fronts), 2 * history.time[1:], pixels=2, least=300)


def test_one_colour_bar_serves_all_frames():
    """An even source warms an insulated panel evenly, so each frame has one colour of the bar."""
    mesh = fk.mesh.rectangle(1, 1, 1, 1, "quad4")
    model = fk.Model(mesh.points)
    model.body_load(model.add(fk.Conduction(mesh.cells, k=1, t=1, rho=1, c=1)), heat=1)
    frames = frames_of(fk.animate(model.transient(10, 10 / 3)))[:, :-FOOTER]
    assert (frames[:, :, -91:] == frames[0, :, -91:]).all()
    for frame, share in zip(frames, np.linspace(0, 1, 4), strict=True):
        colour = frame[len(frame) // 2, 100]
        rows = np.flatnonzero((frame[:, -91:] == colour).all(axis=-1).sum(axis=1) > 5)
        assert 1 - rows.mean() / len(frame) == pytest.approx(0.09 + 0.82 * share, abs=0.05)


def test_a_diagram_grows_with_the_load_to_one_scale():
    model = fk.Model({1: (0, 0), 2: (0, 3), 3: (2, 3)})
    model.add(fk.Frame([(1, 2), (2, 3)], E=1, A=1, I=1))
    model.fix(1)
    model.load(3, Fy=-1)
    frames = frames_of(fk.animate(model.follow([1, 2, 3, 4]), "M"))
    lefts = [-np.flatnonzero((frame[len(frame) // 2] < 250).any(axis=1))[0] for frame in frames]
    assert follows(np.array(lefts), np.arange(1, 5))


@pytest.mark.parametrize("what", [None, "N"])
def test_an_arch_snaps_through_to_true_scale(what):
    path = arch(rise=0.6).follow([-0.1, -0.4, -1.3], control=(2, "uy"))
    frames = frames_of(fk.animate(path, what))
    rows, columns = ink(frames[-1][: -78 if what else None], BLUE)
    assert np.ptp(rows) / np.ptp(columns) == pytest.approx(0.7 / 1.6, rel=0.03)


@pytest.mark.parametrize("kind", ["panel", "plate", "solid"])
@pytest.mark.parametrize("contours", [False, True])
def test_every_kind_of_cell_moves_beside_its_support(kind, contours):
    mesh = fk.mesh.box(4, 1, 1, 2, 1, 1) if kind == "solid" else fk.mesh.rectangle(4, 1, 2, 1)
    element = {"panel": fk.PlaneStress, "plate": fk.Plate, "solid": fk.Solid}[kind]
    model = fk.Model(mesh.points)
    model.add(element(mesh.cells, E=1, nu=0.3, rho=1, **({} if kind == "solid" else {"t": 0.1})))
    model.fix(mesh.nodes("left"))
    model.gravity(**{"gz" if kind == "plate" else "gy": -sp.sin(fk.time / 20)})
    what = ("mxx" if kind == "plate" else "sxx") if contours else None
    frames = frames_of(fk.animate(model.transient(30, 10), what))[:, :-FOOTER]
    assert len({frame.tobytes() for frame in frames}) == 4
    assert (frames[:, :, :10] == frames[0, :, :10]).all()


def test_a_mode_in_symbols_moves_like_that_in_numbers():
    E, m = fk.symbols("E m")
    model = fk.Model({"A": 0, "B": 1, "C": 2})
    model.add([fk.Beam([("A", "B"), ("B", "C")], E=E, I=1), fk.PointMass("B", m=m)])
    model.fix(["A", "C"], "uy")
    heights = heights_of_the_mass(fk.animate(model.modes(1)[0], frames=8))
    assert follows(heights, np.cos(2 * np.pi * np.arange(8) / 8), least=80)


def test_a_mechanism_swings():
    model = fk.Model({1: (0, 0), 2: (0, 3)})
    model.add(fk.Frame((1, 2), E=1, A=1, I=1))
    model.fix(1, "ux", "uy")
    with pytest.raises(fk.MechanismError) as caught:
        model.solve()
    frames = frames_of(fk.animate(caught.value, frames=4))
    assert len(frames) == 4 and (frames[0] != frames[2]).any() and (frames[1] == frames[3]).all()


def test_a_long_history_is_thinned_evenly_to_its_end():
    steps = steps_to_show(rod(4).transient(100, 0.1, initial=HUMP, theta=1), 48, 300)
    assert len(steps) <= 48 and (steps[0], steps[-1]) == (0, 1000)
    assert len(set(np.diff(steps[:-1]))) == 1


@pytest.mark.parametrize("periods", [20, 47, 47.5])  # 47 would seem to stand still
def test_a_quick_vibration_is_not_turned_into_a_slow_one(periods):
    history = oscillator().transient(2 * np.pi * periods, np.pi / 20, velocity={"uy": 1})
    with pytest.warns(fk.ModelWarning, match="ends at time.*frames=") as caught:
        steps = steps_to_show(history, 48, 400)
    assert 2 * np.pi / 8 < np.diff(history.time[steps]).max() <= 2 * np.pi / 4.9
    needed = int(str(caught[0].message).partition("frames=")[2].split()[0])
    with warnings.catch_warnings(action="error"):
        assert steps_to_show(history, needed, 400)[-1] == len(history) - 1


def test_an_unstable_run_is_shown_until_it_overflows():
    with pytest.warns(fk.ModelWarning):
        history = rod(4).transient(4e8, 1e7 / 2, initial={"T": 1}, theta=0)
    assert not np.isfinite(history.temperature(2)[-1])
    with pytest.warns(fk.ModelWarning, match="too large to draw"):
        frames = fk.animate(history).frames
    assert len(frames) == (np.abs(history.temperature([1, 2, 3])) < 1e100).all(axis=1).sum()
    with pytest.raises(fk.ModelError, match="unstable"):
        fk.draw(history[-1])


def test_captions_keep_their_width():
    assert aligned(np.array([0, 2.5, 10])) == ["\u20070.0", "\u20072.5", "10.0"]
    assert aligned(np.array([-1e-5, 2e-5])) == ["−1×10⁻⁵", "\u20072×10⁻⁵"]
    assert aligned(np.array([0, 1, 6]) / 6e4) == ["\u2007" * 9 + "0", "1.667×10⁻⁵", "1.000×10⁻⁴"]


@pytest.mark.parametrize("name", ["swing.gif", "swing.PNG"])
def test_a_saved_file_loops_through_the_same_frames(tmp_path, name):
    open_before, animation = plt.get_fignums(), fk.animate(mast().modes(1), frames=6)
    animation.save(tmp_path / name)
    with Image.open(tmp_path / name) as image:
        assert (image.n_frames, image.info["loop"]) == (6, 0)
        image.seek(2)
        assert (np.array(image.convert("RGB")) == frames_of(animation)[2]).all()
    assert plt.get_fignums() == open_before


def test_three_modes_of_a_frame_take_little_room():
    data, _ = fk.animate(mast(8).modes(3))._repr_mimebundle_()
    assert len(data["image/png"]) * 3 / 4 < 100_000


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fk.animate(mast()), "model.transient"),
        (lambda: fk.animate(mast().solve()), "not Solution"),
        (lambda: fk.animate(mast().modes(1), "M"), "has no M"),
        (lambda: fk.animate(mast().modes(1), "model"), "does not move"),
        (lambda: fk.animate(mast().modes(1), frames=1), "frames must"),
        (lambda: fk.animate(mast().modes(1), scale="big"), "scale must"),
        (lambda: fk.animate(mast().modes(1), view=30), "no view"),
        (lambda: fk.animate(rod().transient(1, 1), (2, "T")), "fk.draw"),
        (lambda: fk.animate(mast().modes(1), frames=2).save("film.mp4"), "name.gif"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(fk.ModelError, match=words), warnings.catch_warnings(action="ignore"):
        call()
