// Saves the quote form after each change, then shows the server's response.
// One request is under way at a time, so each carries the count of edits that the last returned.
// Each also has a token, by which the server recognises this page's own save if its answer is lost.

import { all, byId, form, reveal, revealNamed, showState } from "./state.js";

const PAUSE_MS = 150;
// A half-typed date is a valid date too, and another version of the tariff may apply to it.
const DATE_PAUSE_MS = 1000;
const RETRY_MS = 5000;
const CONFLICT = 409;
const PAGE_ID = crypto.getRandomValues(new Uint32Array(4)).join("-");

let state, timer, sending, answer, pressed;
let requests = 0;
let unsaved = false;
let conflicted = false;

function show() {
  state = showState();
  for (const input of all("[name=edits]")) input.value = state.edits;
  document.body.classList.toggle("unfinished", !state.ready);
}

function say(word) {
  byId("saving").textContent = byId("saving").dataset[word];
  form.dataset.state = word;
}

function changed(pause = PAUSE_MS) {
  unsaved = true;
  say(conflicted ? "unsaved" : "saving");
  clearTimeout(timer);
  timer = setTimeout(flush, pause);
}

// Buttons run one at a time, because each refers to its row by an index that another may change.
function act(action) {
  if (pressed || (conflicted && action !== "copy")) return;
  conflicted = false;
  pressed = action;
  say("saving");
  flush();
}

// Resolves to whether everything typed is now saved.
function flush() {
  return (sending ??= sendAll().finally(() => (sending = null)));
}

async function sendAll() {
  while (!conflicted && (unsaved || pressed)) {
    unsaved = false;
    const action = pressed;
    const status = await send(action);
    byId("offline").hidden = status === 200 || status === CONFLICT;
    if (status === 200) {
      if (action) pressed = null;
      continue;
    }
    unsaved = true;
    say("unsaved");
    if (status !== CONFLICT) {
      timer = setTimeout(flush, RETRY_MS);
      return false;
    }
    conflicted = true;
    pressed = null;
    byId("conflict").hidden = false;
    byId("conflict").querySelector("[data-reason]").textContent = answer.responseText;
  }
  if (!conflicted) say("saved");
  return !conflicted;
}

async function send(action) {
  // A button redraws the rows of inputs, so nothing may be typed into them meanwhile.
  const rows = action ? all("[data-rows]") : [];
  const before = action && remember();
  for (const part of rows) part.inert = true;
  // Logging in again in another tab changes the token.
  const token = document.cookie.match(/\bcsrftoken=(\w+)/)?.[1];
  if (token) for (const input of all("[name=csrfmiddlewaretoken]")) input.value = token;
  const values = { action: action ?? "", save_token: `${PAGE_ID}:${++requests}` };
  answer = null;
  await htmx.ajax("POST", form.action, { source: form, swap: "none", values }).catch(() => {});
  for (const part of rows) part.inert = false;
  if (answer?.responseURL !== form.action) return 0;
  if (answer.status === 200) {
    show();
    if (before) restore(before, action);
  }
  return answer.status;
}

function remember() {
  return {
    folds: all("[data-rows] details[id]").map(({ id, open }) => [id, open]),
    // A button that removes its own row names what takes the focus after it.
    focused: document.activeElement.dataset.then ?? document.activeElement.id,
  };
}

function restore({ folds, focused }, action) {
  for (const [id, open] of folds) if (byId(id)) byId(id).open = open;
  form.dispatchEvent(new Event("redrawn"));
  if (state.focus) revealNamed(state.focus);
  else if (action.startsWith("show_troubled")) byId("insured").scrollIntoView();
  else form.elements[focused]?.focus({ preventScroll: true });
}

form.addEventListener("htmx:beforeOnLoad", ({ target, detail }) => {
  if (target !== form) return;
  answer = detail.xhr;
  // On a redirect, the browser asks for confirmation only if more has been typed meanwhile.
  const leaving = answer.getResponseHeader("HX-Redirect") || answer.getResponseHeader("HX-Refresh");
  if (leaving && !unsaved) window.onbeforeunload = null;
});

form.addEventListener("input", ({ target }) => {
  if (target.form !== form || !target.name || target.dataset.enter) return;
  changed(target.type === "date" ? DATE_PAUSE_MS : PAUSE_MS);
});

form.addEventListener("filled", () => changed());

form.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target.dataset.enter) act(target.dataset.enter);
});

document.addEventListener("click", async (event) => {
  const control = event.target.closest("button, a[href]");
  const { action, line, go, abandon } = control?.dataset ?? {};
  // The second click of a double click would land on the row that has moved up.
  if (action?.startsWith("remove") && event.detail > 1) return;
  if (action) act(action);
  else if (go) reveal(form.elements[go]);
  else if (line) {
    form.elements["view.line"].value = line;
    changed();
  } else if (abandon !== undefined) {
    if (!control.target) window.onbeforeunload = null;
  } else if (control?.href && (unsaved || sending)) {
    event.preventDefault();
    if (await flush()) control.click();
  }
});

// Any other form on the page acts on the saved draft, so it waits until the draft is saved.
let cleared;
document.addEventListener(
  "submit",
  async (event) => {
    const { target, submitter } = event;
    if (target === cleared) return void (cleared = null);
    event.preventDefault();
    event.stopPropagation();
    if (target === form) return;
    const mustBeFinished = "needsFinished" in target.dataset;
    unsaved ||= mustBeFinished;
    if (!(await flush())) return;
    if (mustBeFinished && !state.ready) {
      return reveal(form.elements[state.notes.find(({ level }) => level !== "warning")?.input]);
    }
    // A form cannot be submitted again from within its own submit event.
    setTimeout(() => (cleared = target).requestSubmit(submitter));
  },
  { capture: true },
);

window.onbeforeunload = (event) => {
  if (unsaved || sending) event.preventDefault();
};

// The Back button may restore a page that is older than the draft.
window.addEventListener("pageshow", ({ persisted }) => persisted && !unsaved && location.reload());

show();
if (state.unsaved) changed();
else say("saved");
