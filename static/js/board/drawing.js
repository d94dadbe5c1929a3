// Draws the board. Only the rows in view are in the page, so that a hundred lines scroll as lightly as six.
export const planner = document.getElementById("planner");
export const board = document.getElementById("board");
export const words = planner.dataset;
const scale = document.getElementById("scale");
const sheet = document.getElementById("rows");

export const ZOOMS = ["months", "weeks", "days"];
const NAMES_WIDTH = 124; // these two are also in board.css
const SCALE_HEIGHT = 44;
const ROW_HEIGHTS = { months: 34, weeks: 56, days: 56 };
const SPARE_ROWS = 3;

export const view = {
  frame: null,
  rows: new Map(), // by line, in the factory's order
  shown: [], // the lines of the chosen shop
  zoom: "weeks",
  dayWidth: 0,
  selected: null, // { line, index }
  window: null, // of the selected strip, from its cloth to its due date
  matches: null, // a test of a strip, while something is being looked for
  lifted: null, // { line, first, count }
  takers: null, // the lines that may take what is lifted
};

const drawn = new Map();
// Each line's row comes and goes inside a holder that stays. Removing a row from among the others would make the
// browser work out the style of them all again.
let holders = new Map();
const markNames = Object.fromEntries(
  [...document.querySelectorAll("[data-mark]")].map((key) => [key.dataset.mark, key.children[1].textContent]),
);

export const rowHeight = () => ROW_HEIGHTS[view.zoom];
export const stripAt = (place) => place && view.rows.get(place.line)?.strips[place.index];
export const fill = (text, values) => text.replace(/{(\w+)}/g, (_, name) => values[name]);

export function add(parent, tag, className, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.className = className;
  child.textContent = text;
  return child;
}

export function stretch(element, from, to) {
  const left = Math.round(from * view.dayWidth); // whole pixels, or a strip may cover its neighbour's border
  element.style.left = `${NAMES_WIDTH + left}px`;
  element.style.width = `${Math.max(Math.round(to * view.dayWidth) - left, 2)}px`;
  return element;
}

/** Finds the first of some texts that fits whole: cut off, item 10 would read as item 1. */
function fitterFor(weight) {
  const { fontSize, fontFamily } = getComputedStyle(board);
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${weight} ${fontSize} ${fontFamily}`;
  const widthOf = (text) => ruler.measureText(text.replace(/\d/g, "0")).width; // the board's digits are equally wide
  return (texts, width) => texts.find((text) => widthOf(text) <= width) ?? "";
}

const [fittingName, fittingDetail] = [fitterFor(600), fitterFor(400)];

/** A layer over one row, for what a move shows. */
export function overlay(line, className, from, to) {
  const element = stretch(add(sheet, "div", `overlay ${className}`), from, to);
  element.style.top = `${view.shown.indexOf(line) * rowHeight()}px`;
  element.ariaHidden = "true";
  return element;
}

/** The line and the day under a point of the window, or null outside the rows. */
export function pointAt(x, y) {
  const box = board.getBoundingClientRect();
  if (x < box.left || x > box.right || y < box.top + SCALE_HEIGHT || y > box.bottom) return null;
  const line = view.shown[Math.floor((y - sheet.getBoundingClientRect().top) / rowHeight())];
  const day = (Math.max(x - box.left - NAMES_WIDTH, 0) + board.scrollLeft) / view.dayWidth;
  return line === undefined ? null : { line, day: Math.min(day, view.frame.days.length - 0.001) };
}

export const firstDayInView = () => board.scrollLeft / view.dayWidth;

export function scrollToDay(day) {
  board.scrollLeft = day * view.dayWidth;
}

export function reveal(line, from, to) {
  const top = view.shown.indexOf(line) * rowHeight();
  const height = board.clientHeight - SCALE_HEIGHT;
  board.scrollTop = Math.min(Math.max(board.scrollTop, top + 2 * rowHeight() - height), top - rowHeight());
  const [first, days] = [firstDayInView(), (board.clientWidth - NAMES_WIDTH) / view.dayWidth];
  if (from < first || Math.min(to, from + days / 2) > first + days) scrollToDay(from - days / 4);
  drawRows();
}

export function drawAll(zoom = view.zoom, shop = document.getElementById("shop")?.value) {
  const first = view.dayWidth ? firstDayInView() : 0;
  const fitting = Math.floor((board.clientWidth - NAMES_WIDTH) / view.frame.days.length);
  view.dayWidth = { months: Math.min(Math.max(fitting, 6), 16), weeks: 40, days: 120 }[zoom];
  view.zoom = board.dataset.scale = zoom;
  view.shown = [...view.rows.values()].filter((row) => !shop || row.shop === shop).map((row) => row.line);
  board.style.setProperty("--row", `${rowHeight()}px`);
  board.style.setProperty("--day", `${view.dayWidth}px`);
  board.style.setProperty("--week-from", view.frame.days.findIndex((day) => day.beginsWeek));
  scale.style.width = sheet.style.width = `${NAMES_WIDTH + view.frame.days.length * view.dayWidth}px`;
  sheet.style.height = `${view.shown.length * rowHeight()}px`;
  sheet.replaceChildren();
  holders = new Map(view.shown.map((line) => [line, add(sheet, "div", "")]));
  drawScale();
  scrollToDay(first);
  redraw();
}

/** By default every row. */
export function redraw(lines = [...drawn.keys()]) {
  for (const line of lines) {
    drawn.get(line)?.remove();
    drawn.delete(line);
  }
  mark();
}

function drawRows() {
  const day = firstDayInView();
  const first = Math.max(Math.floor(board.scrollTop / rowHeight()) - SPARE_ROWS, 0);
  const wanted = new Set(view.shown.slice(first, first + board.clientHeight / rowHeight() + 2 * SPARE_ROWS + 1));
  if (view.shown.includes(view.selected?.line)) wanted.add(view.selected.line); // a screen reader is on it
  for (const [line, element] of drawn) {
    if (wanted.has(line)) continue;
    element.remove();
    drawn.delete(line);
  }
  for (const line of wanted) {
    if (drawn.has(line)) continue;
    drawn.set(line, rowOf(view.rows.get(line)));
    markRow(line);
    holders.get(line).append(drawn.get(line));
  }
  for (const line of wanted) markLeftmost(line, day);
}

/** The labels at the left edge stay in view. Making every label sticky would slow the scrolling. */
function markLeftmost(line, day) {
  const [element, { strips, runs }] = [drawn.get(line), view.rows.get(line)];
  const strip = strips.findIndex(({ to }) => to > day);
  const run = runs.findLastIndex(({ first }) => first <= strip);
  element.querySelectorAll(".strip").forEach((own, n) => own.classList.toggle("leftmost", n === strip));
  element.querySelectorAll(".run").forEach((own, n) => own.classList.toggle("leftmost", n === run));
}

/** Shows what is selected, found and lifted. The strips stay in the page, so no click on one is lost. */
export function mark() {
  drawRows();
  for (const line of drawn.keys()) markRow(line);
  const active = sheet.querySelector("[aria-selected=true]");
  if (active) board.setAttribute("aria-activedescendant", active.id);
  else board.removeAttribute("aria-activedescendant");
}

function markRow(line) {
  const [element, { strips, runs }] = [drawn.get(line), view.rows.get(line)];
  const { selected, lifted, matches, takers, window } = view;
  element.classList.toggle("barred", Boolean(takers) && !takers.has(line));
  element.querySelectorAll(".strip").forEach((own, index) => {
    own.classList.toggle("sibling", strips[index].key === stripAt(selected)?.key);
    own.classList.toggle("faded", Boolean(matches) && !matches(strips[index]));
    own.classList.toggle("lifted", lifted?.line === line && index >= lifted.first && index < lifted.first + lifted.count);
    own.ariaSelected = selected?.line === line && selected.index === index;
  });
  element.querySelectorAll(".run").forEach((bar, n) => {
    const own = strips.slice(runs[n].first, runs[n].first + runs[n].count);
    bar.classList.toggle("faded", Boolean(matches) && !own.some(matches));
  });
  for (const old of element.querySelectorAll(".window, .flag")) old.remove();
  if (!window || selected?.line !== line) return;
  const days = view.frame.days.length;
  if (window.from < window.to) stretch(decoration(element, "window"), window.from, Math.min(window.to, days));
  for (const [day, side, text] of [[window.from, "opens", words.opens], [window.to, "closes", words.due]]) {
    if (day >= 0 && day <= days) add(stretch(decoration(element, `flag ${side}`), day, day), "b", "", text);
  }
}

function drawScale() {
  const { days, months, today } = view.frame;
  scale.replaceChildren();
  let first = 0;
  for (const month of months) {
    add(stretch(add(scale, "div", "month"), first, first + month.days), "span", "", month.name);
    first += month.days;
  }
  days.forEach((day, n) => {
    const number = Number(day.date.slice(-2));
    if (view.zoom === "months") {
      if (day.beginsWeek) stretch(add(scale, "div", "week", number), n, Math.min(n + 7, days.length));
      return;
    }
    const cell = stretch(add(scale, "div", "day"), n, n + 1);
    add(cell, "small", "", view.zoom === "days" ? day.weekday : day.weekday[0]);
    cell.append(number);
    cell.classList.toggle("off", day.closed);
    cell.classList.toggle("now", n === today);
  });
  add(scale, "div", "corner");
}

function rowOf(row) {
  const element = document.createElement("div");
  element.className = "line";
  element.role = "group";
  element.ariaLabel = row.name;
  element.dataset.line = row.line;
  element.style.top = `${view.shown.indexOf(row.line) * rowHeight()}px`;
  const name = decoration(element, "name");
  add(name, "strong", "", row.name);
  add(name, "small", "", row.about);
  name.title = `${row.name} · ${row.about}`;
  const { openFrom, today, days } = view.frame;
  if (openFrom > 0) stretch(decoration(element, "past"), 0, Math.min(openFrom, days.length));
  for (const run of row.runs) drawRun(element, row, run);
  drawClosedDays(element, row);
  if (today >= 0 && today < days.length) stretch(decoration(element, "today"), today, today);
  return element;
}

function decoration(parent, className, text) {
  const element = add(parent, "div", className, text);
  element.ariaHidden = "true";
  return element;
}

function drawClosedDays(parent, row) {
  const picture = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
  const path = picture.appendChild(document.createElementNS(picture.namespaceURI, "path"));
  stretch(picture, 0, view.frame.days.length).ariaHidden = "true";
  picture.setAttribute("viewBox", `0 0 ${view.frame.days.length} 1`);
  picture.setAttribute("preserveAspectRatio", "none");
  path.setAttribute("d", row.closed.map((day) => `M${day} 0h1v1h-1z`).join(""));
  if (view.zoom === "months") return;
  for (const [day, hours] of Object.entries(row.hours)) {
    if (hours && hours !== row.shift) stretch(decoration(parent, "shift", `${hours} h`), +day, +day + 1);
  }
}

/** On open days only, or an hour's changeover across a weekend would look like three days. */
function drawChangeover(parent, row, from, to) {
  for (let day = Math.floor(from); Math.max(day, from) < to; day++) {
    if (!row.closed.includes(day)) stretch(decoration(parent, "changeover"), Math.max(day, from), Math.min(day + 1, to));
  }
}

function drawRun(parent, row, run) {
  const strips = row.strips.slice(run.first, run.first + run.count);
  const [from, to] = [strips[0].from, strips.at(-1).to];
  drawChangeover(parent, row, run.changeoverFrom, from);
  const bar = stretch(decoration(parent, `run hue${run.hue}`), from, to);
  bar.dataset.index = run.first + run.count - 1;
  bar.title = `${run.name} · ${run.pieces} ${words.pieces}`;
  if (run.learningTo) add(bar, "i", "learning").style.width = `${(run.learningTo - from) * view.dayWidth}px`;
  const buyers = [...new Set(strips.map((strip) => strip.buyer).filter(Boolean))];
  if ((to - from) * view.dayWidth >= 34) {
    const label = add(bar, "span", "");
    add(label, "b", "", run.name);
    if (buyers.length && view.zoom !== "months") label.append(` · ${buyers.join(", ")}`);
  }
  strips.forEach((strip, n) => drawStrip(parent, row, run, run.first + n));
}

function drawStrip(parent, row, run, index) {
  const strip = row.strips[index];
  const waitsFrom = row.strips[index - 1]?.to ?? 0;
  const waitsTo = index === run.first ? run.changeoverFrom : strip.from;
  if (strip.marks.includes("waiting") && waitsFrom < waitsTo) stretch(decoration(parent, "wait"), waitsFrom, waitsTo);

  const element = stretch(add(parent, "div", `strip hue${run.hue} ${strip.marks.join(" ")}`), strip.from, strip.to);
  element.id = `strip-${view.shown.indexOf(row.line)}-${index}`;
  element.role = "option";
  element.dataset.index = index;
  const due = strip.due && `${words.due} ${strip.due}`;
  const marks = strip.marks.map((name) => (name === "late" ? strip.late : markNames[name].toLowerCase()));
  const told = [strip.order, strip.buyer, strip.style, `${strip.pieces} ${words.pieces}`, due, ...marks];
  element.title = element.ariaLabel = told.filter(Boolean).join(" · ");

  // A narrow strip keeps its marks, then the end of its name: the beginning is the same for most orders.
  const width = (strip.to - strip.from) * view.dayWidth;
  const head = add(element, "div", "head");
  for (const name of strip.marks) add(head, "i", `mark ${name}`);
  if (view.zoom === "months" || width < 30) return;
  const short = strip.order.replace(/^[^\d/]+(?=\d)/, "");
  add(head, "b", "", fittingName([strip.order, short, short.split("/")[0]], width - 5 - 13 * strip.marks.length));
  const more = strip.late ?? due;
  const choices = [[strip.pieces, more, strip.buyer], [strip.pieces, more], [strip.pieces, strip.due], [strip.pieces]];
  const texts = choices.map((parts) => parts.filter(Boolean).join(" · "));
  add(element, "div", "more", fittingDetail(texts, width - 4));
}

board.addEventListener("scroll", drawRows, { passive: true });
new ResizeObserver(() => view.frame && drawRows()).observe(board);
