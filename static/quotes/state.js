// Shows the server's texts and messages in the form. The quote page and the trial both use it.

export const byId = (id) => document.getElementById(id);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];
export const form = byId("editor");

// Applies the state that the server last sent, and returns it.
export function showState() {
  const state = JSON.parse(byId("state").textContent);
  const shown = new Set(state.shown);
  for (const element of all("[data-when]")) element.hidden = !shown.has(element.dataset.when);
  for (const element of all("[data-unless]")) element.hidden = shown.has(element.dataset.unless) && !element.value;
  for (const element of all("[data-text]")) {
    const text = state.texts[element.dataset.text] ?? "";
    if (element.textContent !== text) element.textContent = text;
  }
  for (const [name, value] of Object.entries(state.values ?? {})) form.elements[name].value = value;
  showNotes(state.notes);
  return state;
}

function showNotes(notes) {
  for (const note of all(".note", form)) note.remove();
  for (const input of all("[data-level]", form)) {
    for (const name of ["data-level", "aria-invalid", "aria-describedby"]) input.removeAttribute(name);
  }
  notes.forEach(({ input: name, level, text }, index) => {
    const input = form.elements[name];
    const row = input?.closest("[data-row], .mb-3");
    if (!row) return;
    const note = { id: `note-${index}`, className: `note note-${level}`, textContent: text };
    row.append(Object.assign(document.createElement("div"), note));
    if (input.dataset.level) return;
    input.dataset.level = level;
    input.setAttribute("aria-describedby", note.id);
    if (level === "error") input.setAttribute("aria-invalid", "true");
  });
}

export function reveal(input) {
  if (!input) return;
  for (let fold = input; (fold = fold.parentElement.closest("details")); ) fold.open = true;
  input.dispatchEvent(new Event("wanted", { bubbles: true }));
  input.scrollIntoView({ block: "center" });
  input.focus();
}
