// Show a slide up to its last cell, and list its faults. Cells are counted from 0.
async (last) => {
  const notebook = window.jupyterapp.shell.currentWidget.content;
  notebook.activeCellIndex = last;
  const cells = notebook.widgets.filter((cell) => cell.hasClass("jp-deck-mod-onscreen"));
  const within = (selector) => cells.flatMap((cell) => [...cell.node.querySelectorAll(selector)]);
  const name = (cell) => {
    const start = cell.model.sharedModel.getSource().split("\n")[0].slice(0, 40);
    return `cell ${notebook.widgets.indexOf(cell)} (${start})`;
  };
  await Promise.all(within("img").map((image) => image.decode().catch(() => {})));
  await document.fonts.ready;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

  if (!cells.length) return [`${name(notebook.activeCell)}: its slide type is not known`];

  const faults = [];
  const boxes = cells.map((cell) => cell.node.getBoundingClientRect());
  const bottom = Math.max(...boxes.map((box) => box.bottom));
  const tooHigh = Math.round(bottom - notebook.viewportNode.getBoundingClientRect().top - innerHeight);
  if (tooHigh > 0) faults.push(`${name(cells[0])}: the slide is ${tooHigh} px too high`);

  for (const [i, cell] of cells.entries()) {
    if (!cell.hasClass("jp-deck-mod-visible")) faults.push(`${name(cell)}: it never appears`);
    let wide = 0, scrolls = 0;
    // A formula is measured as a whole, without the hidden copy for screen readers.
    const ignored = "mjx-assistive-mml, mjx-assistive-mml *, mjx-math *, svg *, .cm-layer *, .noUi-base *";
    for (const part of cell.node.querySelectorAll(`:not(${ignored})`)) {
      const box = part.getBoundingClientRect();
      if (!box.width || !box.height) continue;
      const style = getComputedStyle(part);
      wide = Math.max(wide, box.right - Math.min(boxes[i].right, innerWidth));
      if (style.overflowX != "visible") wide = Math.max(wide, part.scrollWidth - part.clientWidth);
      if (/auto|scroll/.test(style.overflowY)) {
        scrolls = Math.max(scrolls, part.scrollHeight - part.clientHeight);
      }
    }
    if (wide > 1) faults.push(`${name(cell)}: it is ${Math.round(wide)} px too wide`);
    if (scrolls > 1) faults.push(`${name(cell)}: ${scrolls} px are hidden behind a scrollbar`);
    if (cell.model.type == "code" && !cell.node.innerText.trim() && !cell.node.querySelector("img")) {
      faults.push(`${name(cell)}: it shows nothing`);
    }
  }
  return faults;
}
