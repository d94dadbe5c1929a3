// The selected strip, the panel beside the board, and finding strips.
import { board, drawAll, fill, firstDayInView, mark, reveal, stripAt, view, words } from "./drawing.js";
import { askLater } from "./server.js";

const panel = document.getElementById("panel");
const finder = document.getElementById("find");
const pane = (name) => document.getElementById(`pane-${name}`);
let shownPane = null;
let asked = 0;
let markWanted = "";

export function showPane(name) {
  shownPane = name;
  panel.hidden = !name;
  for (const section of panel.querySelectorAll("section")) section.hidden = section !== pane(name);
  for (const button of document.querySelectorAll("[data-pane]")) button.ariaExpanded = button.dataset.pane === name;
  return pane(name);
}

export const paneShown = () => shownPane;

/** Of a strip that is under way, the open part. */
export function placeOf(line, position) {
  const index = view.rows.get(line)?.strips.findLastIndex((strip) => strip.position === position) ?? -1;
  return index < 0 ? null : { line, index };
}

/** Resolves once the strip's details are in the panel. With `quietly`, another pane stays open. */
export async function select(place, quietly = false) {
  const [strip, turn] = [stripAt(place), ++asked];
  view.selected = strip ? place : null;
  view.window = null;
  if (!strip) {
    if (shownPane === "strip") showPane(null);
    return mark();
  }
  if (!view.shown.includes(place.line)) {
    document.getElementById("shop").value = "";
    drawAll();
  }
  if (!quietly) showPane("strip");
  pane("strip").inert = true; // its buttons are still those of the strip before
  reveal(place.line, strip.from, strip.to);
  mark();
  const answer = await askLater("strip", { line: place.line, position: strip.position });
  if (turn !== asked || !answer?.html) return;
  pane("strip").innerHTML = answer.html;
  pane("strip").inert = false;
  view.window = answer.window;
  mark();
}

export async function loadTray() {
  const answer = await askLater("tray");
  if (!answer?.html) return 0;
  pane("tray").innerHTML = answer.html;
  const badge = document.getElementById("tray-count");
  // Placing a new order ends the notice that the data has changed.
  const notices = document.querySelector("[hx-get$='/notices/']");
  if (Number(badge.textContent) > answer.count) htmx.ajax("GET", notices.getAttribute("hx-get"), notices);
  badge.textContent = answer.count;
  badge.hidden = !answer.count;
  return answer.count;
}

export function selectByKey(key) {
  const now = stripAt(view.selected);
  const lines = view.shown.filter((line) => view.rows.get(line).strips.length);
  if (!lines.length) return;
  const nearest = (line, day) => {
    const { strips } = view.rows.get(line);
    const index = strips.findIndex((strip) => strip.to > day);
    return { line, index: index < 0 ? strips.length - 1 : index };
  };
  if (!now) return select(nearest(lines[0], firstDayInView()));
  const { line, index } = view.selected;
  const down = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[key];
  if (down) {
    const other = lines[Math.min(Math.max(lines.indexOf(line) + down, 0), lines.length - 1)];
    return select(nearest(other, (now.from + now.to) / 2));
  }
  const last = view.rows.get(line).strips.length - 1;
  const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last }[key];
  if (next >= 0 && next <= last) select({ line, index: next });
}

/** In the order of their days. */
export function placesWhere(test) {
  const places = [...view.rows.values()].flatMap(({ line, strips }) =>
    strips.flatMap((strip, index) => (test(strip) ? [{ line, index }] : [])));
  return places.sort((one, other) => stripAt(one).from - stripAt(other).from);
}

function lookFor() {
  const parts = finder.words.value.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (strip) => {
    const text = `${strip.order} ${strip.key} ${strip.buyer ?? ""} ${strip.style}`.toLowerCase();
    return parts.every((part) => text.includes(part)) && (!markWanted || strip.marks.includes(markWanted));
  };
  view.matches = parts.length || markWanted ? matches : null;
  for (const key of document.querySelectorAll("[data-mark]")) key.ariaPressed = key.dataset.mark === markWanted;
  const found = view.matches ? placesWhere(matches) : null;
  finder.querySelector("output").value = found ? found.length || words.noneFound : "";
  mark();
  return found ?? [];
}

function goToNext(step = 1) {
  const found = lookFor();
  const at = found.findIndex(({ line, index }) => line === view.selected?.line && index === view.selected.index);
  if (!found.length) return;
  const next = at < 0 ? 0 : (at + step + found.length) % found.length;
  finder.querySelector("output").value = fill(words.found, { n: next + 1, count: found.length });
  select(found[next]);
}

export function stopLooking() {
  finder.reset();
  markWanted = "";
  lookFor();
}

export function countMarks() {
  const strips = [...view.rows.values()].flatMap((row) => row.strips);
  for (const key of document.querySelectorAll("[data-mark]")) {
    const orders = new Set(strips.filter(({ marks }) => marks.includes(key.dataset.mark)).map((strip) => strip.key));
    key.querySelector("b").textContent = orders.size ? orders.size.toLocaleString("en") : "";
  }
}

finder.addEventListener("input", () => {
  const [first] = lookFor().filter(({ line }) => view.shown.includes(line));
  if (first) reveal(first.line, stripAt(first).from, stripAt(first).to);
});
finder.addEventListener("keydown", (event) => {
  if (event.key === "Enter") goToNext(event.shiftKey ? -1 : 1);
  else if (event.key === "ArrowDown") board.focus();
  else return;
  event.preventDefault();
});
for (const key of document.querySelectorAll("[data-mark]")) {
  key.addEventListener("click", () => {
    markWanted = markWanted === key.dataset.mark ? "" : key.dataset.mark;
    goToNext();
    if (markWanted) finder.words.focus(); // Enter goes on from there
  });
}
