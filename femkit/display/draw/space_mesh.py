"""A mesh of solids, or of lines in space."""

import numpy as np

from femkit.display.draw import glyphs, style
from femkit.display.draw.camera import Camera
from femkit.display.draw.canvas import Canvas
from femkit.display.draw.dimensions import draw_axes
from femkit.display.draw.lettering import Label
from femkit.display.draw.line_mesh import CROWD
from femkit.display.draw.plane_cells import Cells
from femkit.display.draw.sight import Sight
from femkit.display.draw.skin import Skin
from femkit.display.draw.vectors import UP
from femkit.mesh.cells import are_lines
from femkit.mesh.mesh import Mesh


def draw_mesh(canvas: Canvas, camera: Camera, mesh: Mesh, labelled: bool) -> None:
    """Numbered from 0, as its arrays are. The number of a hidden node is grey."""
    blocks = [Cells(kind, nodes) for kind, nodes in mesh.cells.items()]
    axes = camera.axes * canvas.per_unit
    points, hidden = mesh.points @ axes, np.zeros(len(mesh.points), dtype=bool)
    nodes = points[:, :2]
    if are_lines(mesh.cells):
        canvas.line(style.BAR, nodes[blocks[0].nodes])
        glyphs.discs(canvas, style.NODE, nodes if len(nodes) <= CROWD else nodes[:0], 1.9)
    else:
        sight = Sight(canvas, Skin(mesh.points, blocks), axes)
        sight.draw()
        if labelled:
            sight.draw_hidden_sides()
            hidden = sight.hides(points)
    if labelled:
        centres = np.vstack([nodes[block.nodes].mean(axis=1) for block in blocks])
        for number, centre in enumerate(centres):
            canvas.lettering.put(Label("", centre, UP, number=number), centre)
        for number, at in enumerate(nodes):
            colour = style.GREY if hidden[number] else style.INK
            glyphs.discs(canvas, style.NODE._replace(colour=colour, fill=colour), at, 1.9)
            canvas.label(str(number), at, at - nodes.mean(axis=0), colour, role="node")
    draw_axes(canvas, camera.axes[:, :2])
