window.MathJax = {
  tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]] },
  svg: { fontCache: "global" },
  options: { enableMenu: false }, // its entries would fetch more of MathJax
  startup: {
    pageReady: () => MathJax.startup.defaultPageReady().then(() => {
      measure();
      keepPunctuation();
      document.documentElement.classList.add("typeset");
      document.querySelector(":target")?.scrollIntoView(); // the formulas have moved it
    }),
  },
};

// Notes the least width, in em, of all that cannot wrap. print.css shrinks it to fit the paper.
function measure() {
  const rigid = [...document.querySelectorAll("mjx-container, .table, pre.columns")];
  const closed = openFolds();
  document.body.classList.add("measuring");
  const em = parseFloat(getComputedStyle(document.body).fontSize);
  const widths = rigid.map((each) => each.scrollWidth / em);
  document.body.classList.remove("measuring");
  closed.forEach((fold) => (fold.open = false));
  rigid.forEach((each, i) => {
    each.style.setProperty("--width", Math.max(1, widths[i]));
    if (each.matches("mjx-container") && widths[i] > 12) {
      // It gets a box of its own to scroll in, which must hang below the line as it did.
      each.classList.add("wide");
      each.style.setProperty("--depth", each.firstChild.style.verticalAlign || "0px");
    }
  });
}

// A browser would start a line with the comma that follows a formula.
function keepPunctuation() {
  for (const formula of document.querySelectorAll("mjx-container:not(.wide, [display])")) {
    const text = formula.nextSibling;
    const marks = text instanceof Text && text.data.match(/^[,.;:?!)]+/);
    if (!marks) continue;
    text.splitText(marks[0].length);
    const together = document.createElement("span");
    together.style.whiteSpace = "nowrap";
    formula.before(together);
    together.append(formula, text);
  }
}

function openFolds() {
  const closed = document.querySelectorAll("details:not([open])");
  closed.forEach((fold) => (fold.open = true));
  return closed;
}

addEventListener("beforeprint", () => {
  const closed = openFolds();
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
});
