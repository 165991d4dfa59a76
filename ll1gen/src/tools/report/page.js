"use strict";

const theme = document.getElementById("theme");
theme.hidden = false;
theme.addEventListener("click", () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});

// Scrolls the box alone, so that the page stays where the reader put it.
function reveal(box, element) {
  const outer = box.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  const margin = Math.min(64, outer.height / 3);
  if (inner.top < outer.top + margin || inner.bottom > outer.bottom - margin) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}

function playTrace(trace) {
  const table = trace.querySelector(".steps");
  const rows = [...table.querySelectorAll("tbody tr")];
  const source = document.getElementById("source");
  const position = document.getElementById("position");
  const tokenOf = (row) => source.children[Number(row.dataset.token)];
  let current = 0;

  function show(step) {
    rows[current].removeAttribute("aria-current");
    tokenOf(rows[current]).classList.remove("current");
    current = Math.max(0, Math.min(step, rows.length - 1));
    const row = rows[current];
    row.setAttribute("aria-current", "step");
    tokenOf(row).classList.add("current");
    position.value = current + 1;
    document.getElementById("status").textContent = `Step ${current + 1} of ${rows.length}`;
    reveal(table, row);
    reveal(source, tokenOf(row));
  }

  document.getElementById("back").addEventListener("click", () => show(current - 1));
  document.getElementById("next").addEventListener("click", () => show(current + 1));
  position.addEventListener("input", () => show(position.valueAsNumber - 1));
  table.addEventListener("click", (event) => {
    const step = rows.indexOf(event.target.closest("tr"));
    if (step >= 0) show(step);
  });
  document.addEventListener("keydown", (event) => {
    const isInside = trace.contains(event.target);
    const scrollsElsewhere = !isInside && event.target.matches?.(".scroll");
    if (event.altKey || event.ctrlKey || event.metaKey || scrollsElsewhere) return;
    const anywhere = { ArrowLeft: current - 1, ArrowRight: current + 1 };
    const inside = { ArrowUp: current - 1, ArrowDown: current + 1, Home: 0, End: rows.length - 1 };
    const step = anywhere[event.key] ?? (isInside ? inside[event.key] : undefined);
    if (step === undefined) return;
    event.preventDefault();
    show(step);
  });
  trace.querySelector(".controls").hidden = false;
  show(0);
}

const trace = document.getElementById("trace");
if (trace) playTrace(trace);
