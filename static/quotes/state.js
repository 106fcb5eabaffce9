// Shows the server's texts and messages in the form. The quote page and the trial both use it.

export const byId = (id) => document.getElementById(id);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];
export const form = byId("editor");

let amounts = {};

// Writes an amount as the server read it, «450 млн» as 450 000 000, once its box has been left.
function groupAmounts(left) {
  const regroup = (input, [typed, grouped]) => {
    if (input?.value.trim() === typed && (input === left || input !== document.activeElement)) input.value = grouped;
  };
  for (const [name, amount] of Object.entries(amounts)) {
    regroup(form.elements[name], amount);
    for (const source of form.elements[name]?.closest("[data-fill-scope]")?.querySelectorAll("[data-fill]") ?? []) regroup(source, amount);
  }
}

// Switching to another window is not leaving the box.
form.addEventListener("focusout", ({ target }) => document.hasFocus() && groupAmounts(target));

// Applies the state that the server last sent, and returns it.
export function showState() {
  const state = JSON.parse(byId("state").textContent);
  const shown = new Set(state.shown);
  const wanted = neededInView(state.notes);
  for (const element of all("[data-when]")) element.hidden = !shown.has(element.dataset.when) && !wanted.has(element);
  for (const element of all("[data-unless]")) element.hidden = shown.has(element.dataset.unless) && !element.value;
  for (const element of all("[data-text]")) {
    const text = state.texts[element.dataset.text] ?? element.dataset.otherwise ?? "";
    if (element.textContent !== text) element.textContent = text;
  }
  for (const input of all("[data-hint]")) input.placeholder = state.texts[input.dataset.hint] ?? input.dataset.otherwise ?? "";
  for (const [name, value] of Object.entries(state.values ?? {})) form.elements[name].value = value;
  ({ amounts } = state);
  groupAmounts();
  showNotes(state.notes);
  return state;
}

// Whatever the state says, an input stays in view while it has a message or is being typed in.
function neededInView(notes) {
  const inputs = notes.map(({ input }) => form.elements[input]);
  if (document.activeElement.matches("input[type=text]")) inputs.push(document.activeElement);
  const wanted = new Set();
  for (let element of inputs) {
    for (; element; element = element.parentElement) wanted.add(element);
  }
  return wanted;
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

// Shows and focuses an input. A name that ends with a point stands for the first input under it.
export function revealNamed(name = "") {
  reveal(name.endsWith(".") ? form.querySelector(`[name^="${CSS.escape(name)}"]`) : form.elements[name]);
}

export function reveal(input) {
  if (!input) return;
  input.closest(".person")?.querySelector(".own-answers")?.setAttribute("open", "");
  for (let fold = input; (fold = fold.parentElement.closest("details")); ) fold.open = true;
  input.dispatchEvent(new Event("wanted", { bubbles: true }));
  input.scrollIntoView({ block: "center" });
  input.focus();
}
