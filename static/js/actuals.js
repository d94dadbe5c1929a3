// The entry sheets: keys as in a spreadsheet, filling in the plan, and a warning before typing is lost.
"use strict";
(() => {
  // A replan starts from the day in the date box, whether or not Show was pressed.
  document.querySelector("[data-day-from]")?.addEventListener("submit", ({ target }) => {
    const address = new URL(target.action);
    address.searchParams.set("date", document.getElementById(target.dataset.dayFrom).value);
    target.action = address;
  });

  const sheet = document.querySelector("[data-entry]");
  if (!sheet) return;
  let unsaved = "unsaved" in sheet.dataset;
  sheet.addEventListener("input", () => (unsaved = true));
  sheet.addEventListener("submit", () => (unsaved = false));
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

  sheet.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    if (!step || !event.target.matches("tbody input")) return;
    const column = [...sheet.querySelectorAll(`tbody input[name="${event.target.name}"]`)];
    const next = column[column.indexOf(event.target) + step];
    if (!next) return; // Enter in the last row saves
    event.preventDefault();
    next.focus();
    next.select();
  });

  document.querySelector("[data-fill]")?.addEventListener("click", () => {
    for (const input of sheet.querySelectorAll("[data-expected]")) input.value ||= input.dataset.expected;
    unsaved = true;
  });
})();
