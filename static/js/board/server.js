// Asks the server, which holds every rule. Changes go one at a time, each on the revision before it.
import { planner } from "./drawing.js";

const trouble = document.getElementById("trouble");
export const plan = { revision: 0, saving: Promise.resolve() };

/** Null if there was no answer, which the page then says. */
export async function ask(route, fields = {}, method = "GET") {
  const sent = new URLSearchParams({ ...fields, revision: plan.revision });
  const url = `${planner.dataset.url}${route}/`;
  let reason = "offline";
  try {
    const headers = { "X-CSRFToken": planner.dataset.token };
    const response = await (method === "GET" ? fetch(`${url}?${sent}`) : fetch(url, { method, headers, body: sent }));
    if (response.redirected) location.reload(); // the session has ended
    reason = { 403: "refused", 404: "gone" }[response.status] ?? "failed";
    if (response.ok) {
      const answer = await response.json();
      trouble.hidden = true;
      if (answer.state) planner.dispatchEvent(new CustomEvent("plan", { detail: answer }));
      return answer;
    }
  } catch {
    // `reason` says how far it got
  }
  trouble.textContent = trouble.dataset[reason];
  trouble.hidden = false;
  return null;
}

/** Asks about the plan as it is once the change in hand is saved. */
export async function askLater(route, fields) {
  await plan.saving;
  return ask(route, fields);
}

export const asJson = (edit) => ({ edits: JSON.stringify([edit]) });

export function say(text, tone = "") {
  const status = document.getElementById("status");
  status.textContent = status.title = text;
  status.className = tone;
}
