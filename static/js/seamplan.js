// Behaviour that every page shares. Pages opt in through attributes, since the CSP allows no inline script.
"use strict";
(() => {
  const trouble = document.getElementById("trouble");
  const report = (reason) => {
    trouble.textContent = trouble.dataset[reason];
    trouble.hidden = false;
  };

  document.addEventListener("htmx:sendError", () => report("offline"));
  document.addEventListener("htmx:timeout", () => report("offline"));
  document.addEventListener("htmx:responseError", ({ detail }) => {
    report({ 403: "refused", 404: "gone" }[detail.xhr.status] ?? "failed");
  });
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    trouble.hidden = true;
    // An ended session answers with the sign-in page, which must not land inside a table cell.
    if (new URL(detail.xhr.responseURL).pathname === trouble.dataset.signIn) {
      detail.shouldSwap = false;
      location.reload();
    }
  });

  document.addEventListener("change", ({ target }) => {
    if (target.matches("[data-autosubmit]")) target.form.requestSubmit();
  });
  document.addEventListener("submit", (event) => {
    const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
    if (question && !confirm(question)) event.preventDefault();
  });

  // A long table ends with the window, so that its totals and its pager show without scrolling twice.
  new ResizeObserver(() => requestAnimationFrame(() => {
    for (const sheet of document.querySelectorAll(".sheet")) {
      const above = sheet.getBoundingClientRect().top + scrollY;
      sheet.style.setProperty("--above", above < innerHeight / 2 ? `${above}px` : "");
    }
  })).observe(document.querySelector("main"));

  const openMenus = () => document.querySelectorAll("details.menu[open]");
  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-print]")) print();
    for (const menu of openMenus()) if (!menu.contains(target)) menu.open = false;
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    for (const menu of openMenus()) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
  });
})();
