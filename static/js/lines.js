// Moving a run to another line, by dragging it or by picking it up with the keyboard.
import { describe, focusPanel, send, sheet } from "./bench.js";

const carrying = document.getElementById("carrying");
const month = sheet.dataset.month;
let chosen = null; // { line, style }, which outlives the redrawing that follows each edit
let carried = null;
let target = null;
let focused = false;

const all = (selector, within = sheet) => [...within.querySelectorAll(selector)];
const laneOf = (element) => element.closest?.("tr[data-line]");
const placeOf = (run) => ({ line: laneOf(run).dataset.line, style: run.dataset.style });
const runAt = (place) => all(".run").find((run) => run.dataset.style === place?.style && placeOf(run).line === place.line);
const ableLanes = () => all("tr[data-line]:not(.unable)");

function choose(run) {
  chosen = run && placeOf(run);
  const stop = run ?? sheet.querySelector(".run");
  for (const other of all(".run")) {
    other.ariaPressed = String(other === run);
    other.tabIndex = other === stop ? 0 : -1;
  }
  describe(chosen && { month, ...chosen });
}

function aim(lane) {
  target?.classList.remove("target");
  target = lane;
  target?.classList.add("target");
  carrying.textContent = lane ? `${carrying.dataset.label} ${lane.cells[0].textContent}` : "";
}

function pickUp(run) {
  carried = run;
  run.classList.add("carried");
  const able = [...run.dataset.able.split(" "), laneOf(run).dataset.number];
  for (const lane of all("tr[data-line]")) lane.classList.toggle("unable", !able.includes(lane.dataset.number));
  aim(laneOf(run));
}

function putDown(lane) {
  if (carried && lane && lane !== laneOf(carried)) send({ do: "move-run", month, ...placeOf(carried), to: lane.dataset.line });
  if (carried && lane) chosen = { line: lane.dataset.line, style: carried.dataset.style };
  for (const element of all(".carried, .unable")) element.classList.remove("carried", "unable");
  carried = null;
  aim(null);
}

function neighbour(run, down, right) {
  if (right) return all(".run")[all(".run").indexOf(run) + right];
  const lanes = all("tr:has(.run)");
  const runs = all(".run", lanes[lanes.indexOf(laneOf(run)) + down] ?? laneOf(run));
  return runs[Math.min(all(".run", laneOf(run)).indexOf(run), runs.length - 1)];
}

sheet.addEventListener("keydown", (event) => {
  const run = event.target.closest(".run");
  if (!run || event.ctrlKey || event.metaKey || event.altKey) return;
  const down = { ArrowUp: -1, ArrowDown: 1 }[event.key] ?? 0;
  const right = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
  const press = event.key === " " || event.key === "Enter";
  if (carried && down) {
    aim(ableLanes()[ableLanes().indexOf(target) + down] ?? target);
    target.scrollIntoView({ block: "nearest" });
  } else if (carried && (press || event.key === "Escape")) putDown(press ? target : null);
  else if (down || right) neighbour(run, down, right)?.focus();
  else if (press && run.draggable) pickUp(run);
  else if (event.key.toLowerCase() === "m") focusPanel();
  else return;
  event.preventDefault();
});

sheet.addEventListener("focusin", ({ target: run }) => {
  if (carried && carried !== run) putDown(null);
  if (run.matches(".run")) choose(run);
});
document.addEventListener("focusin", ({ target: element }) => (focused = sheet.contains(element)));

sheet.addEventListener("dragstart", (event) => {
  const run = event.target.closest?.(".run");
  if (!run) return;
  event.dataTransfer.setData("text/plain", run.dataset.style);
  pickUp(run);
});
sheet.addEventListener("dragover", (event) => {
  const lane = laneOf(event.target);
  if (!carried) return;
  aim(ableLanes().includes(lane) ? lane : null);
  if (target) event.preventDefault();
});
sheet.addEventListener("drop", (event) => {
  event.preventDefault();
  putDown(target);
});
sheet.addEventListener("dragend", () => putDown(null));

sheet.addEventListener("redrawn", () => {
  putDown(null);
  const run = runAt(chosen) ?? all(".run").find((other) => other.dataset.style === chosen?.style);
  choose(run);
  if (focused) run?.focus({ preventScroll: true });
});
sheet.addEventListener("resume", () => (runAt(chosen) ?? sheet.querySelector(".run"))?.focus({ preventScroll: true }));

const asked = Object.fromEntries(new URLSearchParams(location.search));
const lane = all("tr[data-line]").find((row) => row.dataset.line === asked.line);
choose(null);
requestAnimationFrame(() => {
  lane?.scrollIntoView({ block: "nearest" });
  (runAt(asked) ?? lane?.querySelector(".run"))?.focus();
});
