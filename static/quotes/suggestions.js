// The list of suggestions under a text box, chosen with the arrows and Enter or with the mouse.
//
// `data-suggest` on the box names one or more <datalist> elements by id; a missing one is skipped.
// An option's `label` is shown beside its value, and its `data-*` values fill the form's fields of
// those names. A datalist with `data-found` is already narrowed by the server. What is chosen stays
// in the box as ordinary text.

import { Query } from "./words.js";

const MOST_SHOWN = 50;

const list = Object.assign(document.createElement("div"), { id: "suggestions", className: "suggestions", hidden: true });
list.setAttribute("role", "listbox");
document.body.append(list);

let box, offered, active;
// The box whose text was just chosen. The server's answer to that text does not reopen the list.
let chosen;

function optionsFor(input) {
  const query = new Query(input.value);
  const options = input.dataset.suggest.split(" ").flatMap((id) => {
    const source = document.getElementById(id);
    const isFound = source?.hasAttribute("data-found");
    return [...(source?.options ?? [])].filter(({ value }) => isFound || (value !== input.value && query.matches(value)));
  });
  return [...new Map(options.map((option) => [option.value + option.label, option])).values()];
}

function row(option, index) {
  const item = Object.assign(document.createElement("div"), { id: `suggestion-${index}`, textContent: option.value });
  item.setAttribute("role", "option");
  if (option.label) item.append(" ", Object.assign(document.createElement("span"), { className: "muted", textContent: option.label }));
  return item;
}

function open(input) {
  closeSuggestions();
  if (!input.matches("[data-suggest]")) return;
  offered = optionsFor(input).slice(0, MOST_SHOWN);
  for (const [name, value] of Object.entries({ role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id })) {
    input.setAttribute(name, value);
  }
  input.setAttribute("aria-expanded", offered.length > 0);
  if (!offered.length) return;
  [box, active] = [input, -1];
  list.replaceChildren(...offered.map(row));
  list.hidden = false;
  place();
}

function place() {
  if (!box) return;
  const { left, bottom, width } = box.getBoundingClientRect();
  list.style.width = `${width}px`;
  list.style.top = `${bottom + scrollY}px`;
  list.style.left = `${Math.min(left, document.documentElement.clientWidth - list.offsetWidth) + scrollX}px`;
}

export function closeSuggestions() {
  box?.setAttribute("aria-expanded", "false");
  box?.removeAttribute("aria-activedescendant");
  box = null;
  list.hidden = true;
}

function highlight(index) {
  list.children[active]?.removeAttribute("aria-selected");
  const item = list.children[(active = index)];
  item.setAttribute("aria-selected", "true");
  item.scrollIntoView({ block: "nearest" });
  box.setAttribute("aria-activedescendant", item.id);
}

function choose(index) {
  const [input, option] = [box, offered[index]];
  input.value = option.value;
  for (const [name, value] of Object.entries(option.dataset)) input.form.elements[name].value = value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  closeSuggestions();
  chosen = input;
}

document.addEventListener("input", ({ target }) => {
  chosen = null;
  open(target);
});
document.addEventListener("focusin", ({ target }) => target.value === "" && open(target));
document.addEventListener("focusout", closeSuggestions);
document.addEventListener("htmx:afterSwap", ({ target }) => {
  const input = document.activeElement;
  if (input !== chosen && input.dataset.suggest?.split(" ").includes(target.id)) open(input);
});
// A message that appears above the box moves it.
new ResizeObserver(place).observe(document.body);

document.addEventListener(
  "keydown",
  (event) => {
    const { key, target, altKey } = event;
    if (key === "ArrowDown" && altKey && target.matches("[data-suggest]")) open(target);
    else if (target !== box || event.isComposing || event.ctrlKey || event.metaKey) return;
    else if (key === "ArrowDown") highlight((active + 1) % offered.length);
    else if (key === "ArrowUp") highlight((active > 0 ? active : offered.length) - 1);
    else if (key === "Enter" && active >= 0) choose(active);
    else if (key === "Escape") closeSuggestions();
    else return void (key === "Tab" && active >= 0 && choose(active));
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

// The box keeps the focus while the list is clicked.
list.addEventListener("mousedown", (event) => event.preventDefault());
list.addEventListener("click", ({ target }) => {
  const index = [...list.children].indexOf(target.closest("[role=option]"));
  if (index >= 0) choose(index);
});
