// The monthly grid as a spreadsheet. The table keeps the focus, and the active cell is remembered by its codes,
// so both outlive the redrawing that follows each edit.
import { describe, focusPanel, send, sheet, unsaved } from "./bench.js";

const editor = document.getElementById("editor");
const sum = document.getElementById("sum");
const months = [...sheet.querySelectorAll("[data-month]")].map((head) => head.dataset.month);
const opened = new Set();
let active, anchor, cut, dragged; // places: { month, style, material }
let selecting = false;
let typedOver = false; // as in Excel, arrows then leave the cell; after F2 they move the caret

const all = (selector) => [...sheet.querySelectorAll(selector)];
const rows = () => all("tr[data-style]:not(.part), .open .part");
const cellIn = (row, column) => row?.querySelectorAll(".cell")[column];
const sameRow = (a, b) => a.style === b.style && a.material === b.material;
const rowAt = (place) => all("tr[data-style]").find((row) => sameRow(row.dataset, place));
const cellAt = (place) => place && cellIn(rowAt(place), months.indexOf(place.month));
const placeOf = (cell) => ({ month: months[cell.cellIndex - 1], ...cell.parentElement.dataset });
const writable = (cell) => cell && !cell.ariaReadOnly;
const clamp = (index, list) => Math.max(0, Math.min(index, list.length - 1));

/** The selected cells, row by row. */
function range() {
  const shown = rows();
  const span = (index) => [index(anchor), index(active)].sort((a, b) => a - b);
  const [top, bottom] = span((place) => shown.indexOf(rowAt(place)));
  const [left, right] = span((place) => months.indexOf(place.month));
  return shown.slice(top, bottom + 1).map((row) => [...row.querySelectorAll(".cell")].slice(left, right + 1));
}

/** Leaves out a style's own cell where its materials are among the cells too. */
function innermost(cells) {
  const parts = new Set(cells.filter((cell) => cell.parentElement.dataset.material).map((cell) => cell.closest("tbody")));
  return cells.filter((cell) => cell.parentElement.dataset.material || !parts.has(cell.closest("tbody")));
}

function paint() {
  for (const cell of all("[aria-selected], .cut")) {
    cell.ariaSelected = null;
    cell.removeAttribute("id");
    cell.classList.remove("cut");
  }
  const cell = cellAt(active);
  sum.textContent = "";
  describe(cell && active);
  if (!cell) return sheet.removeAttribute("aria-activedescendant");
  const selected = range().flat();
  for (const other of selected) other.ariaSelected = "true";
  cell.id = "active-cell";
  sheet.setAttribute("aria-activedescendant", cell.id);
  cellAt(cut)?.classList.add("cut");
  const total = innermost(selected).reduce((pieces, other) => pieces + Number(other.dataset.pieces), 0);
  if (selected.length > 1) sum.textContent = `${sum.dataset.label} ${total.toLocaleString("en")}`;
}

function select(cell, extend = false) {
  if (!cell) return;
  active = placeOf(cell);
  if (!extend || !anchor) anchor = active;
  paint();
  cell.scrollIntoView({ block: "nearest" });
}

function step(down, right, extend = false) {
  const shown = rows();
  const row = shown[clamp(shown.indexOf(rowAt(active)) + down, shown)];
  select(cellIn(row, clamp(months.indexOf(active.month) + right, months)), extend);
}

function showOpened() {
  const openers = all("tbody button.opener");
  for (const opener of openers) {
    const open = opened.has(opener.closest("tr").dataset.style);
    opener.ariaExpanded = String(open);
    opener.closest("tbody").classList.toggle("open", open);
  }
  sheet.querySelector("[data-all]").ariaExpanded = String(openers.every((opener) => opener.ariaExpanded === "true"));
  if (active?.material && !opened.has(active.style)) active = { ...active, material: "" };
  if (!rows().includes(anchor && rowAt(anchor))) anchor = active;
  paint();
}

function toggle(styles, open = !opened.has(styles[0])) {
  for (const style of styles) opened[open ? "add" : "delete"](style);
  showOpened();
}

/** Typed quantities show at once, in italics until they are saved. */
function showUnsaved() {
  for (const edit of unsaved().filter((values) => values.do === "set")) {
    edit.quantity.forEach((text, n) => {
      const cell = cellAt({ month: edit.month[n], style: edit.style[n], material: edit.material[n] });
      cell?.classList.add("saving");
      cell?.querySelector(".pieces").replaceChildren(text || "–");
    });
  }
}

function setCells(cells, textOf) {
  const places = cells.map(placeOf);
  const column = (name) => places.map((place) => place[name]);
  if (!cells.length) return;
  send({ do: "set", month: column("month"), style: column("style"), material: column("material"), quantity: cells.map(textOf) });
  showUnsaved();
}

function placeEditor() {
  const box = cellAt(active).getBoundingClientRect();
  const frame = editor.parentElement;
  const origin = frame.getBoundingClientRect();
  editor.style.left = `${box.left - origin.left - frame.clientLeft + frame.scrollLeft}px`;
  editor.style.top = `${box.top - origin.top - frame.clientTop + frame.scrollTop}px`;
  editor.style.width = `${box.width}px`;
  editor.style.height = `${box.height}px`;
}

function startEditing(typed) {
  const cell = cellAt(active);
  if (!writable(cell)) return;
  select(cell);
  typedOver = typed !== undefined;
  editor.defaultValue = cell.matches(".saving") ? cell.querySelector(".pieces").textContent : cell.dataset.pieces;
  editor.value = typed ?? editor.defaultValue;
  editor.hidden = false;
  placeEditor();
  editor.focus();
  editor.setSelectionRange(editor.value.length, editor.value.length);
}

function stopEditing(save) {
  if (editor.hidden) return;
  const focused = document.activeElement === editor;
  editor.hidden = true;
  if (save && (typedOver || editor.value !== editor.defaultValue)) setCells([cellAt(active)], () => editor.value);
  if (focused) sheet.focus({ preventScroll: true });
}

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

editor.addEventListener("blur", () => document.hasFocus() && stopEditing(true));
editor.addEventListener("keydown", (event) => {
  const way = event.shiftKey ? -1 : 1;
  const move = { Enter: [way, 0], Tab: [0, way], Escape: [0, 0], ...(typedOver && ARROWS) }[event.key];
  if (!move || event.isComposing) return;
  event.preventDefault();
  stopEditing(event.key !== "Escape");
  step(...move);
});

sheet.addEventListener("keydown", (event) => {
  if (event.target !== sheet || !cellAt(active) || event.altKey) return;
  const { key, shiftKey } = event;
  const command = event.ctrlKey || event.metaKey;
  const far = 1e6;
  const jumps = { PageUp: [-15, 0], PageDown: [15, 0], Home: [-far * command, -far], End: [far * command, far] };
  const move = jumps[key] ?? ARROWS[key]?.map((steps) => (command ? steps * far : steps));
  // Tab walks along the row, and leaves the grid at its ends.
  const beside = months[months.indexOf(active.month) + (shiftKey ? -1 : 1)];
  if (move) step(...move, shiftKey);
  else if (command) return;
  else if (key === "Tab" && beside) step(0, shiftKey ? -1 : 1);
  else if (key === "Enter" || key === "F2") startEditing();
  else if (/^[\d=]$/.test(key)) startEditing(key);
  else if (key === "Backspace") startEditing("");
  else if (key === "Delete") setCells(innermost(range().flat()).filter(writable), () => "");
  else if (key === " ") toggle([active.style]);
  else if (key.toLowerCase() === "m") focusPanel();
  else if (key === "Escape") (cut = null), step(0, 0);
  else return;
  event.preventDefault();
});

// Dragging from the active cell moves it; dragging from any other selects a range.
sheet.addEventListener("mousedown", ({ target, shiftKey }) => {
  stopEditing(true);
  const cell = target.closest(".cell");
  if (!cell) return;
  cell.draggable = cell === cellAt(active) && writable(cell) && cell.dataset.pieces !== "0";
  selecting = !cell.draggable;
  select(cell, shiftKey);
});
sheet.addEventListener("mouseover", ({ target, buttons }) => {
  selecting &&= buttons === 1;
  if (selecting) select(target.closest(".cell"), true);
});
addEventListener("mouseup", () => (selecting = false));
sheet.addEventListener("dblclick", ({ target }) => target.closest(".cell") && startEditing());
sheet.addEventListener("click", ({ target }) => {
  const style = target.closest("tr:not(.part) > th")?.parentElement.dataset.style;
  if (target.matches("[data-all]")) toggle(rows().map((row) => row.dataset.style), target.ariaExpanded !== "true");
  else if (style !== undefined) toggle([style]), sheet.focus({ preventScroll: true });
});

// Moving a batch: by dragging its cell along the row, or by cutting and pasting it there
const takes = (cell, from) => writable(cell) && sameRow(placeOf(cell), from) && placeOf(cell).month !== from.month;
const moveTo = (cell, from) => (send({ do: "move", ...from, to: placeOf(cell).month }), select(cell));

sheet.addEventListener("dragstart", (event) => {
  dragged = active;
  event.dataTransfer.setData("text/plain", cellAt(dragged).dataset.pieces);
  for (const cell of rowAt(dragged).querySelectorAll(".cell")) cell.classList.toggle("target", takes(cell, dragged));
});
sheet.addEventListener("dragover", (event) => event.target.closest?.(".target") && event.preventDefault());
sheet.addEventListener("drop", (event) => {
  event.preventDefault();
  moveTo(event.target.closest(".target"), dragged);
});
sheet.addEventListener("dragend", () => all(".target").forEach((cell) => cell.classList.remove("target")));

for (const name of ["copy", "cut", "paste"]) {
  document.addEventListener(name, (event) => {
    if (document.activeElement !== sheet || !cellAt(active)) return;
    event.preventDefault();
    if (name === "paste") paste(event.clipboardData.getData("text/plain"));
    else event.clipboardData.setData("text/plain", range().map((row) => row.map((cell) => cell.dataset.pieces).join("\t")).join("\n"));
    cut = name === "cut" && range().flat().length === 1 && writable(cellAt(active)) ? active : null;
    paint();
  });
}

/** A block lands from the selection's top left corner; one value fills the selection. */
function paste(text) {
  if (cut && takes(cellAt(active), cut) && text === cellAt(cut)?.dataset.pieces) return moveTo(cellAt(active), cut);
  if (!text || !writable(cellAt(active))) return;
  const block = text.replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t"));
  const selected = range().flat();
  if (block.flat().length === 1) return setCells(innermost(selected), () => block[0][0]);
  const shown = rows();
  const [top, left] = [shown.indexOf(selected[0].parentElement), selected[0].cellIndex - 1];
  const texts = new Map(block.flatMap((line, down) => line.map((value, right) => [cellIn(shown[top + down], left + right), value])));
  texts.delete(undefined);
  setCells(innermost([...texts.keys()]), (cell) => texts.get(cell));
}

sheet.addEventListener("redrawn", () => {
  if (!cellAt(active)) (editor.hidden = true), (active = anchor = null);
  showOpened();
  showUnsaved();
  if (!editor.hidden) placeEditor();
});
sheet.addEventListener("resume", () => sheet.focus({ preventScroll: true }));
sheet.addEventListener("focus", () => !active && sheet.matches(":focus-visible") && select(sheet.querySelector(".cell")));

/** A link to a style's cell, also one in the verdict, selects it. */
function follow(query) {
  const place = { month: query.get("month") ?? months[0], style: query.get("style"), material: "" };
  if (!cellAt(place)) return false;
  toggle([place.style], true);
  select(cellAt(place));
  cellAt(place).scrollIntoView({ block: "center" });
  sheet.focus({ preventScroll: true });
  return true;
}

document.getElementById("verdict").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link?.pathname === location.pathname && follow(new URLSearchParams(link.search))) event.preventDefault();
});
showOpened();
requestAnimationFrame(() => follow(new URLSearchParams(location.search)));
