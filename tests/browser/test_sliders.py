from pathlib import Path

from playwright.sync_api import expect

LESSON = Path(__file__).parents[2] / "notebooks" / "03-bar-element.ipynb"
PICTURE = ".widget-html img"
SCRATCH = """
import time
import femkit as fk

drawn = []

def slow(ax, P=0, E=1):
    fk.Bar((1, 2), E=E, A=1)
    drawn.append(P)
    time.sleep(0.5)
    ax.plot([0, P])
    print(len(drawn), "pictures")

fk.explore(slow, P=(0, 100), E=(0, 2))
"""
# Notes each frame in which the page shows no complete picture.
WATCH = """selector => {
    window.frames_seen = window.blank_frames = 0;
    const panel = jupyterapp.shell.currentWidget;
    const look = () => {
        const image = document.querySelector(selector);
        window.frames_seen++;
        if (!image?.complete || !image.naturalWidth) window.blank_frames++;
        if (!panel.isDisposed) requestAnimationFrame(look);
    };
    look();
}"""


def test_a_load_slider_and_a_mesh_slider_change_the_picture_of_a_lesson(open_notebook):
    notebook = open_notebook(LESSON)
    notebook.run_all()
    widget = notebook.page.locator(".widget-vbox").filter(has=notebook.slider("p0")).first
    picture = widget.locator(PICTURE)
    for name in ("p0", "n"):
        before = picture.get_attribute("src")
        notebook.move_slider(name, -1)  # p0 starts at its right end
        expect(picture).not_to_have_attribute("src", before, timeout=60_000)
        assert f"{name} = " in picture.get_attribute("alt")
    assert notebook.errors() == []
    assert widget.get_by_role("alert").count() == 0


def test_a_drag_neither_queues_nor_flickers_and_a_bad_setting_says_why(run_cells):
    notebook = run_cells(SCRATCH)
    page = notebook.page
    page.locator(PICTURE).wait_for()
    page.evaluate(WATCH, PICTURE)

    # All in one turn of the page, so no picture can come back between two moves.
    notebook.slider("P").locator(".noUi-handle").evaluate(
        "handle => { for (let i = 0; i < 60; i++)"
        " handle.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'})) }"
    )
    page.locator(f"{PICTURE}[alt*='P = 60,']").wait_for()
    # The default, the first move and the newest.
    assert page.locator(".widget-html pre").text_content() == "3 pictures"
    assert page.evaluate("window.frames_seen") > 0
    assert page.evaluate("window.blank_frames") == 0

    notebook.move_slider("E", -1)
    page.get_by_text("E of Bar (1, 2) must be positive").wait_for()
    assert page.locator(PICTURE).count() == 0
    notebook.move_slider("E")
    page.locator(PICTURE).wait_for()
    assert notebook.errors() == []


SYMBOLS = """
import femkit as fk

E, I, L, P = fk.symbols("E I L phi")
model = fk.Model({1: 0, 2: L})
model.add(fk.Beam((1, 2), E=E, I=I))
model.fix(1)
model.load(2, Fy=-P)
fk.explore(model, "uy", phi=(0, 10), I=(0, 8e-6), L=2, E=210e9)
"""


def test_the_symbols_of_a_model_slide_in_small_steps(run_cells):
    notebook = run_cells(SYMBOLS)
    picture = notebook.page.locator(PICTURE)
    box, before = picture.bounding_box(), picture.get_attribute("src")
    notebook.move_slider("φ", 3)
    notebook.move_slider("I")
    notebook.page.locator(f"{PICTURE}[alt$='phi = 5.3, I = 4.1e-06']").wait_for()
    assert picture.bounding_box() == box and picture.get_attribute("src") != before
    assert notebook.errors() == []


TURNING = """
import femkit as fk

mesh = fk.mesh.box(4, 1, 1, 8, 2, 2, "hex20")
model = fk.Model(mesh.points)
model.add(fk.Solid(mesh.cells, E=1000, nu=0.3))
model.fix(mesh.nodes("left"))
model.face_load(mesh.faces("top"), normal=-1)
fk.explore(model.solve(), "mises", azimuth=(0, 360, 30))
"""


def test_a_solid_turns_and_its_picture_stays_in_place(run_cells):
    notebook = run_cells(TURNING)
    picture = notebook.page.locator(PICTURE)
    notebook.move_slider("azimuth")
    notebook.page.locator(f"{PICTURE}[alt$='azimuth = 60']").wait_for()
    box, before = picture.bounding_box(), picture.get_attribute("src")
    notebook.move_slider("azimuth", 3)
    notebook.page.locator(f"{PICTURE}[alt$='azimuth = 150']").wait_for()
    assert picture.bounding_box() == box and picture.get_attribute("src") != before
    assert notebook.errors() == []
