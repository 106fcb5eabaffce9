// The editor's trial: post the form after each change and show the result.

import { all, byId, form, reveal, revealNamed, showState } from "./state.js";

const PAUSE_MS = 250;

let timer, answer, pressed;
let waiting = 0;
// Requests are sent one at a time, so that an old response never replaces a newer one.
let queue = Promise.resolve();

async function send(action) {
  // A button redraws the rows of inputs, so nothing may be typed into them meanwhile.
  const rows = action ? all("[data-rows]") : [];
  for (const part of rows) part.inert = true;
  const folds = all("[data-rows] details[id]").map(({ id, open }) => [id, open]);
  answer = null;
  await htmx.ajax("POST", form.action, { source: form, swap: "none", values: { action } }).catch(() => {});
  for (const part of rows) part.inert = false;
  const priced = answer?.status === 200 && answer.responseURL === form.action;
  byId("offline").hidden = priced;
  // A saved test quote opens on its own page.
  if (priced && answer.getResponseHeader("HX-Redirect")) return;
  if (action) pressed = false;
  if (priced) {
    for (const [id, open] of action ? folds : []) if (byId(id)) byId(id).open = open;
    const { focus } = showState();
    if (action) form.dispatchEvent(new Event("redrawn"));
    if (focus) revealNamed(focus);
  }
  if (!--waiting && !timer) form.dataset.state = priced ? "saved" : "unsaved";
}

function recalculate(action = "") {
  timer = clearTimeout(timer);
  form.dataset.state = "saving";
  waiting += 1;
  queue = queue.then(() => send(action));
}

function changed() {
  clearTimeout(timer);
  form.dataset.state = "saving";
  timer = setTimeout(recalculate, PAUSE_MS);
}

form.addEventListener("htmx:beforeOnLoad", ({ detail }) => (answer = detail.xhr));
form.addEventListener("input", ({ target }) => target.name && changed());
form.addEventListener("filled", changed);
form.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("click", ({ target, detail: clicks }) => {
  const { action, go } = target.closest("button")?.dataset ?? {};
  if (go) reveal(form.elements[go]);
  // Buttons run one at a time, because each refers to its row by an index that another may change.
  if (!action || pressed || (action.startsWith("remove") && clicks > 1)) return;
  pressed = true;
  recalculate(action);
});

showState();
form.dataset.state = "saved";
