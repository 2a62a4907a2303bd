"""The widgets of lessons 09 to 17 show the values that their questions ask about."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from lessons.running import run_changed
from matplotlib.figure import Figure


def numbers_in(text):
    return [float(each) for each in re.findall(r"-?\d+\.\d+", text)]


def test_the_forces_of_the_footbridge(capsys):
    footbridge = run_changed(9, {})["footbridge"]
    capsys.readouterr()
    footbridge(load=10, area=50, left_bearing=100)
    rod, deck = 210e9 * 50e-6 / 3, 1 / (4**3 / (6 * 210e9 * 8e-5) + 1 / 4e5 + 1 / 16e6)
    bearing = 10 * deck / (deck + rod) / 2
    forces = [bearing, 10 - 2 * bearing, bearing, 10]
    assert numbers_in(capsys.readouterr().out) == pytest.approx(forces, rel=2e-3)


def test_the_stress_in_the_middle_bar(capsys):
    three_bars = run_changed(12, {})["three_bars"]
    capsys.readouterr()
    three_bars(area=2)
    force = 40e3 * 2 / (2 + 2 * 0.8**3)
    assert numbers_in(capsys.readouterr().out) == pytest.approx([force / 800], abs=0.05)


def test_the_sway_of_the_portal_is_written_and_always_drawn_at_one_scale():
    sway_and_moment = run_changed(13, {})["sway_and_moment"]
    for beam in (0.1, 1, 100):
        k = beam * 4 / 6  # the beam's EI/L over a column's
        for feet, factor in {"clamped": (3 * k + 2) / (6 * k + 1), "pinned": 2 + 1 / k}.items():
            sway = 20 * 4**3 / (12 * 210e6 * 8e-5) * factor  # if no member stretched
            sway_and_moment(beam, feet)
            shape = plt.gcf().axes[0]
            plt.close()
            assert numbers_in(shape.get_title()) == pytest.approx([1000 * sway], rel=0.03)
            drawn = [line.get_xydata() for line in shape.lines]
            distances = np.linalg.norm(np.vstack(drawn) - [100 * sway, 4], axis=1)
            assert np.nanmin(distances) < 0.03 * 100 * sway


def test_the_rail_sinks_an_eighth_as_far_on_a_bed_sixteen_times_as_stiff():
    compare = run_changed(17, {})["compare"]
    soft = 1000 * 100 * (10e3 / (4 * 6300)) ** 0.25 / (2 * 10e3)
    for bed, sinks in {10: soft, 160: soft / 8}.items():
        ax = Figure().add_subplot()
        compare(ax, bed=bed, elements=48)
        assert numbers_in(ax.get_title())[1:3] == pytest.approx([sinks, sinks], rel=3e-3)
