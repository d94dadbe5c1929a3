// The planning board: joins the controls to the drawing, and makes the edits.
import { ZOOMS, add, board, drawAll, planner, pointAt, redraw, scrollToDay, stripAt, view, words } from "./drawing.js";
import { cancelMove, isMoving, liftable, moveByKeys, onMoveKey, watchDrag } from "./moving.js";
import {
  countMarks, loadTray, paneShown, placeOf, placesWhere, select, selectByKey, showPane, stopLooking,
} from "./selecting.js";
import { asJson, ask, plan, say } from "./server.js";

const editable = "editable" in words;
const control = (name) => document.querySelector(`.toolbar [data-do=${name}]`);
let drawnAhead = false; // the board shows an edit that is not saved yet
let unshown = 0; // changes on their way. Until they are drawn, a strip's position may be out of date.

function setRows(rows) {
  for (const row of rows) view.rows.set(row.line, row);
  countMarks();
  redraw(rows.map((row) => row.line));
}

function take(state) {
  plan.revision = state.revision;
  const sameFrame = JSON.stringify(state.frame) === JSON.stringify(view.frame);
  view.frame = state.frame;
  setRows(state.rows);
  if (!sameFrame) drawAll();
  const figures = document.getElementById("figures");
  figures.replaceChildren();
  for (const [name, value] of Object.entries(state.figures)) add(add(figures, "span", "", `${name} `), "b", "", value);
  for (const name of editable ? ["undo", "redo"] : []) {
    control(name).disabled = !state[name];
    control(name).title = state[name] ?? "";
  }
  document.getElementById("problem-count").outerHTML = state.problems;
}

/** Changes wait for each other. `change` gets a function to call once the board shows it. */
function inTurn(change) {
  let shown = false;
  const show = () => {
    unshown -= shown ? 0 : 1;
    shown = true;
  };
  unshown += 1;
  plan.saving = plan.saving.then(async () => {
    planner.ariaBusy = "true";
    await change(show).catch(reportError);
    show();
    drawnAhead = false;
    planner.ariaBusy = null;
  });
}

async function save(fields) {
  const answer = await ask("change", fields, "POST");
  if (answer) say(answer.refused ?? answer.state.told, answer.refused ? "bad" : "");
  loadTray();
  return Boolean(answer && !answer.refused);
}

/** The board shows the edit as soon as it is worked out; checking and saving the whole plan follow. */
function makeEdit(edit, known) {
  const revision = plan.revision + (drawnAhead ? 1 : 0);
  if (unshown) return;
  inTurn(async (show) => {
    if (plan.revision !== revision) return; // the edit before it was refused, so its positions are wrong
    say(words.working);
    const trial = await (known ?? ask("trial", asJson(edit)));
    if (!trial?.rows) return say(trial?.refused ?? words.cancelled, "bad");
    const before = trial.rows.map((row) => view.rows.get(row.line));
    if (document.activeElement.closest("#pane-strip, #pane-tray")) board.focus();
    setRows(trial.rows);
    select(trial.strip && placeOf(...trial.strip), paneShown() !== "strip");
    say(`${words.saving} ${trial.sentence}`);
    drawnAhead = true;
    show();
    if (await save(asJson(edit))) return;
    cancelMove();
    if (plan.revision === revision) setRows(before);
    select(null);
  });
}

function step(direction) {
  inTurn(async () => {
    const key = stripAt(view.selected)?.key;
    if (document.activeElement.closest("#pane-strip, #pane-tray, [data-do]")) board.focus();
    await save({ do: direction });
    select(placesWhere((strip) => strip.key === key)[0], paneShown() !== "strip");
  });
}

function orderOf(key) {
  const [reference, item, style, material] = JSON.parse(key);
  return { reference, item, style, material };
}

const fromTray = (card) => ({ edit: { type: "place_order", ...orderOf(card.dataset.order) }, name: card.dataset.name });

function withSelected(act) {
  return () => {
    const strip = stripAt(view.selected);
    if (!strip || !editable || unshown) return;
    if (strip.marks.includes("frozen")) say(words.frozen, "bad");
    else act(strip, { line: view.selected.line, position: strip.position });
  };
}

async function openDetails(field = "h2") {
  await select(view.selected);
  const element = document.querySelector(`#pane-strip ${field}`);
  element?.focus();
  element?.select?.();
}

function zoom(name) {
  if (!name) return;
  drawAll(name);
  for (const button of document.querySelectorAll("[data-zoom]")) button.ariaPressed = button.dataset.zoom === name;
}

function openHours({ line, day }) {
  const form = showPane("hours").querySelector("form");
  const [row, number] = [view.rows.get(line), Math.max(Math.floor(day), view.frame.openFrom)];
  form.elements.line.value = line;
  form.elements.day.value = view.frame.days[number].date;
  form.elements.shift_hours.value = row.hours[number] ?? row.shift;
  form.elements.shift_hours.select();
}

const ACTIONS = {
  move: withSelected(() => moveByKeys(liftable(view.selected, false))),
  "move-run": withSelected(() => moveByKeys(liftable(view.selected, true))),
  pin: withSelected((strip, key) => makeEdit({ type: "pin_strip", ...key, pinned: !strip.marks.includes("pinned") })),
  best: withSelected((strip) => makeEdit({ type: "find_best_place", ...orderOf(strip.key) })),
  remove: withSelected((_, key) => makeEdit({ type: "remove_strip", ...key })),
  split: withSelected(() => openDetails("#split")),
  hold: withSelected(() => openDetails("#hold")),
  undo: () => editable && step("undo"),
  redo: () => editable && step("redo"),
  today: () => scrollToDay(view.frame.today - 1),
  details: () => view.selected && openDetails(),
  find: () => document.getElementById("find").words.select(),
  keys: () => showPane(paneShown() === "keys" ? null : "keys"),
  nearer: () => zoom(ZOOMS[ZOOMS.indexOf(view.zoom) + 1]),
  further: () => zoom(ZOOMS[ZOOMS.indexOf(view.zoom) - 1]),
  close() {
    showPane(null);
    board.focus();
  },
};
const KEYS = {
  m: "move", " ": "move", r: "move-run", p: "pin", b: "best", s: "split", h: "hold", Delete: "remove",
  Enter: "details", "/": "find", "?": "keys", "+": "nearer", "=": "nearer", "-": "further",
};

document.addEventListener("keydown", (event) => {
  const { target, ctrlKey, metaKey, shiftKey } = event;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (isMoving()) {
    onMoveKey(key);
    if (key === "Tab") return;
  } else if (key === "Escape") {
    if (target === board) {
      stopLooking();
      select(null);
      showPane(null);
    } else if (planner.contains(target)) board.focus();
  } else if ((ctrlKey || metaKey) && (key === "z" || key === "y") && !target.matches("input")) {
    ACTIONS[key === "y" || shiftKey ? "redo" : "undo"]();
  } else if (target !== board || ctrlKey || metaKey || event.altKey) return;
  else if (/^(Arrow|Page|Home|End)/.test(key)) selectByKey(key);
  else if (KEYS[key]) ACTIONS[KEYS[key]]();
  else return;
  event.preventDefault();
});

function placeUnder(target) {
  const element = target.closest(".strip, .run");
  return element && { line: element.parentElement.dataset.line, index: Number(element.dataset.index) };
}

planner.addEventListener("pointerdown", (event) => {
  const { target } = event;
  cancelMove();
  if (!editable || event.button || unshown || target.closest("button")) return;
  const [place, card] = [placeUnder(target), target.closest(".loose")];
  const what = place ? liftable(place, Boolean(target.closest(".run"))) : card && fromTray(card);
  if (what) watchDrag(event, what);
});

planner.addEventListener("click", ({ target }) => {
  const { dataset } = target.closest("button") ?? { dataset: {} };
  const [place, card] = [placeUnder(target), target.closest("[data-order]")];
  if (place) select(place);
  else if (dataset.zoom) zoom(dataset.zoom);
  else if (dataset.goLine) select(placeOf(dataset.goLine, Number(dataset.goPosition))).then(() => board.focus());
  else if (dataset.pane) showPane(paneShown() === dataset.pane ? null : dataset.pane)?.querySelector("select, h2")?.focus();
  else if (card && dataset.do === "move") moveByKeys(fromTray(card));
  else if (card && dataset.do) makeEdit({ type: "find_best_place", ...orderOf(card.dataset.order) });
  else if (dataset.do) ACTIONS[dataset.do]();
});

board.addEventListener("dblclick", ({ target, clientX, clientY }) => {
  const point = pointAt(clientX, clientY);
  if (editable && point && target.closest(".line") && !placeUnder(target)) openHours(point);
});

planner.addEventListener("submit", (event) => {
  const form = event.target;
  event.preventDefault();
  if (!form.dataset.edit) return plan.saving.then(() => form.submit()); // it leaves the page
  const filled = [...new FormData(form)].filter(([, value]) => value !== "");
  const { line, position } = form.closest("[data-position]")?.dataset ?? {};
  makeEdit({ type: form.dataset.edit, line, position, ...Object.fromEntries(filled) });
});

planner.addEventListener("edit", ({ detail }) => makeEdit(detail.edit, detail.trial));
planner.addEventListener("plan", ({ detail }) => {
  take(detail.state);
  if (!detail.refused) return;
  cancelMove();
  select(null);
  loadTray();
  say(detail.refused, "bad");
});
document.getElementById("shop")?.addEventListener("change", () => drawAll());
addEventListener("beforeunload", (event) => planner.ariaBusy && event.preventDefault());

const state = JSON.parse(document.getElementById("state").textContent);
take(state);
scrollToDay(view.frame.today < view.frame.days.length ? view.frame.today - 1 : 0);
say(state.told || words.hint);

const query = new URLSearchParams(location.search);
const isAskedFor = ({ key }) => {
  const { reference, item } = orderOf(key);
  return reference === query.get("order") && item === (query.get("item") ?? item);
};
if (query.has("order")) select(placesWhere(isAskedFor)[0]);
else if (query.has("line")) select(placeOf(query.get("line"), Number(query.get("position") ?? 1)));
else if (query.has("month")) scrollToDay(view.frame.days.findIndex(({ date }) => date.startsWith(query.get("month"))));
loadTray().then((count) => count && !paneShown() && !isMoving() && showPane("tray"));
