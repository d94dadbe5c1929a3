// What the pages that edit a plan share. Edits go to the server one at a time, so a planner can type ahead.
const bench = document.getElementById("bench");
const panel = document.getElementById("panel");
export const sheet = document.getElementById("sheet");

const waiting = [];
let settled = Promise.resolve();
let panelShown = Promise.resolve();
let panelTimer;
let selection = null;

const revision = () => document.getElementById("revision").textContent;

/** The edits that the server has not answered yet. */
export const unsaved = () => waiting.map((edit) => edit.values);

/** Queues an edit. The sheet gets a `redrawn` event when the answer is on the page. */
export function send(values) {
  const edit = { values };
  waiting.push(edit);
  bench.ariaBusy = "true";
  settled = settled.then(() => post(edit));
}

async function post(edit) {
  const seen = edit.revision ?? revision();
  let status;
  const note = ({ detail }) => detail.elt === bench && (status = detail.xhr.status);
  bench.addEventListener("htmx:afterRequest", note);
  const values = { ...edit.values, revision: seen };
  // A lost connection is reported by the page's banner.
  await htmx.ajax("POST", location.href, { source: bench, swap: "none", values }).catch(() => {});
  bench.removeEventListener("htmx:afterRequest", note);
  waiting.shift();
  // What was typed ahead was meant for the plan as it stood, so it must meet the same conflict.
  if (status === 409) for (const later of waiting) later.revision ??= seen;
  if (status !== 200) bench.querySelector(".side").scrollTop = 0;
  bench.ariaBusy = String(waiting.length > 0);
  selection = null;
  sheet.dispatchEvent(new Event("redrawn"));
}

const panelUrl = () => `${bench.dataset.panel}?${selection}&revision=${revision()}`;

function loadPanel() {
  panelTimer = clearTimeout(panelTimer);
  // One request at a time, for whatever is selected when its turn comes.
  const load = () => selection && htmx.ajax("GET", panelUrl(), { source: panel, target: panel });
  panelShown = panelShown.then(load).catch(() => {});
}

/** Shows a cell or a run in the side panel. Until then, the panel of the one before takes no clicks. */
export function describe(place) {
  const query = place && String(new URLSearchParams(place));
  if (query && query === selection) return;
  selection = query;
  panelTimer = clearTimeout(panelTimer);
  panel.inert = true;
  if (query) panelTimer = setTimeout(loadPanel, 120);
  else panel.replaceChildren();
}

export async function focusPanel() {
  await settled;
  if (panelTimer) loadPanel();
  await panelShown;
  const control = panel.querySelector("button, input:not([type=hidden])");
  control?.focus();
  control?.select?.();
}

const backToSheet = () => sheet.dispatchEvent(new Event("resume"));

panel.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.pathInfo.requestPath !== panelUrl()) detail.shouldSwap = false;
});
panel.addEventListener("htmx:afterSwap", () => (panel.inert = false));
panel.addEventListener("keydown", ({ key }) => key === "Escape" && backToSheet());

bench.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.matches("[data-edit]")) {
    event.preventDefault();
    const data = new FormData(form, event.submitter);
    send(Object.fromEntries([...data.keys()].map((name) => [name, data.getAll(name)])));
    if (form.matches(".conflict")) form.remove();
    else panel.inert = true;
    backToSheet();
  } else if (waiting.length) {
    // A job must start from the plan with every edit in it. By then this form has been redrawn.
    event.preventDefault();
    const step = event.submitter.value;
    settled.then(() => bench.querySelector(`[name=step][value=${step}]`)?.click());
  }
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset.do) send({ do: target.dataset.do });
  if (target.matches("[data-dismiss]")) target.form.remove();
  if (target.matches("[data-do], [data-dismiss]")) backToSheet();
});

document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.target.matches("input, textarea") || !["z", "y"].includes(key)) return;
  const step = key === "y" || event.shiftKey ? "redo" : "undo";
  const button = document.getElementById(step);
  event.preventDefault();
  if (button && (waiting.length || !button.disabled)) send({ do: step });
});

addEventListener("beforeunload", (event) => waiting.length && event.preventDefault());

// The sheet fills the window below whatever notices the plan has.
new ResizeObserver(() => {
  bench.style.setProperty("--top", `${bench.getBoundingClientRect().top + scrollY}px`);
}).observe(bench.parentElement);
