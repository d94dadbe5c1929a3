// Moves a strip, a run or an order from the tray, by pointer or by keys, and shows first what that would do.
import { add, board, fill, mark, overlay, planner, pointAt, reveal, view, words } from "./drawing.js";
import { asJson, askLater, say } from "./server.js";

const tip = document.getElementById("tip");
const DRAG_FROM = 5; // pixels; less is a click
const EDGE = 36; // this near to the board's edge, a drag scrolls it

// { edit, name, origin: { line, first, count }, target: { line, gap, day }, trial, byKeys }
let move = null;
let pointer = null;

export const isMoving = () => move !== null;

/** What is lifted with the strip: itself, or the open strips of its run. Null if it is frozen. */
export function liftable({ line, index }, wholeRun) {
  const { strips, runs } = view.rows.get(line);
  if (strips[index].marks.includes("frozen")) return null;
  const run = runs.find(({ first, count }) => index < first + count);
  const first = wholeRun ? Math.max(run.first, firstGap(line)) : index;
  return {
    edit: { type: "move_strip", line, position: strips[index].position, whole_run: wholeRun },
    name: wholeRun ? run.name : strips[index].order,
    origin: { line, first, count: wholeRun ? run.first + run.count - first : 1 },
    index,
  };
}

// A gap is named by the index of the strip after it.
const firstGap = (line) => view.rows.get(line).strips.filter((strip) => strip.marks.includes("frozen")).length;

function gapAt(line, day) {
  const before = view.rows.get(line).strips.filter((strip) => (strip.from + strip.to) / 2 < day);
  return Math.max(before.length, firstGap(line));
}

function dayOf({ line, gap }) {
  const { strips } = view.rows.get(line);
  return strips[gap]?.from ?? Math.max(strips.at(-1)?.to ?? 0, view.frame.openFrom);
}

function staysPut({ line, gap, day }) {
  const { origin } = move;
  return !day && origin?.line === line && gap >= origin.first && gap <= origin.first + origin.count;
}

function editFor({ line, gap, day }) {
  const before = day ? undefined : view.rows.get(line).strips[gap]?.position;
  return { ...move.edit, to_line: line, before, day };
}

async function lift(what, byKeys) {
  const own = (move = { ...what, byKeys });
  view.lifted = what.origin;
  planner.classList.add("moving");
  mark();
  own.ready = askLater("takers", asJson({ ...what.edit, to_line: view.shown[0] }));
  const answer = await own.ready;
  if (move !== own) return;
  if (!answer?.lines) return end(answer?.refused ?? words.cancelled, "bad");
  view.takers = new Set(answer.lines);
  mark();
}

function end(told, tone) {
  move = pointer = view.lifted = view.takers = null;
  planner.classList.remove("moving");
  clearOverlays();
  tip.hidden = true;
  mark();
  if (told) say(told, tone);
}

export const cancelMove = () => move && end(words.cancelled);

function clearOverlays() {
  for (const element of board.querySelectorAll(".overlay")) element.remove();
}

function aim(target) {
  if (JSON.stringify(target) === JSON.stringify(move.target)) return;
  move.target = target;
  move.trial = null;
  show(target && staysPut(target) ? { sentence: words.unmoved } : null);
  tryTarget(move);
}

/** One question at a time, about the latest place. */
async function tryTarget(own) {
  if (own.asking) return;
  while (move === own && own.target && !own.trial && !staysPut(own.target)) {
    const { target } = own;
    own.asking = { target, answer: askLater("trial", asJson(editFor(target))) };
    const answer = await own.asking.answer;
    own.asking = null;
    if (move !== own) return;
    if (!answer) return cancelMove();
    if (target === own.target) show((own.trial = answer));
  }
}

function show(answer) {
  const { target } = move;
  clearOverlays();
  tip.hidden = !target;
  if (!target) return;
  const row = view.rows.get(target.line);
  const at = target.day ? view.frame.days.findIndex(({ date }) => date === target.day) : dayOf(target);
  const caret = overlay(target.line, "caret", at, at);
  if (answer?.strip) {
    const { strips } = answer.rows.find(({ line }) => line === target.line) ?? row;
    const named = strips.findLastIndex(({ position }) => position === answer.strip[1]);
    const first = named - (move.origin ? move.index - move.origin.first : 0);
    const last = first + (move.origin?.count ?? 1) - 1;
    if (strips[first] && strips[last]) overlay(target.line, "ghost", strips[first].from, strips[last].to);
  }
  const next = row.strips[target.gap];
  const form = target.day ? words.held : next ? words.before : words.last;
  const where = `${move.name} → ${fill(form, { line: row.name, order: next?.order, day: target.day })}`;
  const told = answer?.refused ?? answer?.sentence ?? words.working;
  const tone = answer?.refused ? "bad" : answer?.harms ? "warn" : answer?.rows ? "good" : "";
  tip.className = tone;
  tip.replaceChildren();
  add(tip, "strong", "", where);
  add(tip, "span", "", told);
  if (move.byKeys) add(tip, "small", "", words.moving);
  if (answer) say(`${where}: ${told}`, tone);
  if (move.byKeys) reveal(target.line, at, at + 2);
  placeTip(caret.getBoundingClientRect());
}

function placeTip(beside) {
  const below = beside.bottom + 6;
  const left = Math.max((pointer?.x ?? beside.left) - 24, 8);
  tip.style.left = `${Math.min(left, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${below + tip.offsetHeight < innerHeight - 60 ? below : beside.top - tip.offsetHeight - 6}px`;
}

function drop() {
  const { target, trial, asking } = move;
  if (!target || staysPut(target)) return cancelMove();
  const detail = { edit: editFor(target), trial: trial ?? (asking?.target === target ? asking.answer : null) };
  end();
  planner.dispatchEvent(new CustomEvent("edit", { detail }));
}

// By keys

export async function moveByKeys(what) {
  board.focus();
  const lifting = lift(what, true);
  if (what.origin) return aim({ line: what.origin.line, gap: what.origin.first });
  await lifting;
  const line = view.shown.find((code) => view.takers?.has(code)) ?? view.shown[0];
  if (move?.edit === what.edit) aim({ line, gap: view.rows.get(line).strips.length });
}

export async function onMoveKey(key) {
  if (key === "Escape" || key === "Tab") return cancelMove();
  const own = move;
  await own.ready;
  if (move !== own || !own.byKeys || !own.target) return;
  if (key === "Enter" || key === " ") return drop();
  const { line, gap } = own.target;
  const [least, most] = [firstGap(line), view.rows.get(line).strips.length];
  const down = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (down) {
    const able = view.shown.filter((code) => code === line || view.takers.has(code));
    const other = able[able.indexOf(line) + down];
    // The day is remembered, so that passing a line with long strips does not lose it.
    own.day ??= dayOf(own.target);
    if (other !== undefined) aim({ line: other, gap: gapAt(other, own.day) });
    return;
  }
  let next = { ArrowLeft: gap - 1, ArrowRight: gap + 1, Home: least, End: most }[key];
  if (next === undefined) return;
  // The gaps beside and within what is lifted are all one place.
  if (staysPut({ line, gap: next })) {
    const { first, count } = own.origin;
    next = key === "ArrowRight" && staysPut(own.target) ? first + count + 1 : first;
  }
  own.day = null;
  if (key === "ArrowLeft" && staysPut(own.target)) next = own.origin.first - 1;
  if (next >= least && next <= most) aim({ line, gap: next });
}

// By pointer

export function watchDrag(event, what) {
  const start = { x: event.clientX, y: event.clientY };
  const watching = new AbortController();
  const on = (type, handle) => document.addEventListener(type, handle, { signal: watching.signal });
  let begun = false;
  on("pointermove", ({ clientX: x, clientY: y, shiftKey }) => {
    if (!begun && Math.hypot(x - start.x, y - start.y) >= DRAG_FROM) {
      begun = true;
      lift(what, false);
      requestAnimationFrame(scrollAtEdges);
    }
    if (!begun || !move) return;
    pointer = { x, y, holds: shiftKey };
    aimAtPointer();
  });
  on("pointerup", () => {
    watching.abort();
    if (!begun) return;
    if (move) drop();
    // The click that follows would select whatever is under the pointer.
    const swallow = (click) => click.stopPropagation();
    document.addEventListener("click", swallow, { capture: true, once: true });
    setTimeout(() => document.removeEventListener("click", swallow, { capture: true }));
  });
  on("pointercancel", () => {
    watching.abort();
    cancelMove();
  });
}

function aimAtPointer() {
  const point = pointAt(pointer.x, pointer.y);
  if (!point) return aim(null);
  const { line, day } = point;
  aim(pointer.holds ? { line, day: view.frame.days[Math.floor(day)].date } : { line, gap: gapAt(line, day) });
}

function scrollAtEdges() {
  if (!move || move.byKeys) return;
  requestAnimationFrame(scrollAtEdges);
  const [box, corner] = [board, board.querySelector(".corner")].map((element) => element.getBoundingClientRect());
  if (!pointer || pointer.x > box.right || pointer.x < box.left) return;
  const speed = (at, low, high) => Math.max(Math.min(at - low, 0) + Math.max(at - high, 0), -EDGE) / 3;
  const x = speed(pointer.x, corner.right, box.right - EDGE);
  const y = speed(pointer.y, corner.bottom, box.bottom - EDGE / 2);
  if (!x && !y) return;
  board.scrollBy(x, y);
  aimAtPointer();
}
