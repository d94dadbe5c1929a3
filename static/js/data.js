// The input tables: ticking all rows, and grids that take keys and pasted cells like a spreadsheet.
"use strict";
(() => {
  document.addEventListener("change", ({ target }) => {
    if (!target.matches("[data-tick-all]")) return;
    for (const box of target.closest("table").querySelectorAll("tbody [type=checkbox]")) box.checked = target.checked;
  });

  const form = document.querySelector("[data-grid]");
  if (!form) return;
  const body = form.querySelector("tbody");
  const rows = [...body.rows].map((row) => [...row.querySelectorAll("input")]);
  const beside = (input, down, right) => {
    const row = input.closest("tr").sectionRowIndex;
    return rows[row + down]?.[rows[row].indexOf(input) + right];
  };
  const mark = (input) => {
    input.classList.toggle("changed", input.value.trim() !== (input.dataset.before ?? input.defaultValue));
  };
  rows.flat().forEach(mark);
  body.addEventListener("input", ({ target }) => mark(target));

  body.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const step = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      Enter: [event.shiftKey ? -1 : 1, 0],
      ArrowLeft: target.selectionStart === 0 && [0, -1],
      ArrowRight: target.selectionEnd === target.value.length && [0, 1],
    }[key];
    if (!step || (event.shiftKey && key !== "Enter")) return;
    event.preventDefault();
    const next = beside(target, ...step);
    next?.focus();
    next?.select();
  });

  body.addEventListener("paste", (event) => {
    if (event.target.readOnly) return;
    event.preventDefault();
    const lines = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/);
    const cells = lines.flatMap((line, down) =>
      line.split("\t").map((text, right) => [beside(event.target, down, right), text.trim()]),
    );
    // Half a block would look like a whole one.
    if (cells.some(([input]) => !input)) return alert(form.dataset.grid);
    for (const [input, text] of cells) {
      input.value = text;
      mark(input);
    }
  });

  let saving = false;
  form.addEventListener("submit", () => (saving = true));
  addEventListener("beforeunload", (event) => {
    if (!saving && body.querySelector(".changed")) event.preventDefault();
  });
})();
