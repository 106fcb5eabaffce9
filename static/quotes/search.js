// Narrows a list of risks or coefficients to those whose name, options or guidance have the typed
// words. A row that was not found by its name shows the passage that matched.

import { all, form } from "./state.js";
import { Query } from "./words.js";

// Fewer letters than this begin some word of nearly every passage.
const SHORTEST_IN_PASSAGES = 3;
const MOST_HITS = 8;

const textOf = (element) => element?.textContent ?? "";
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const menuOf = (item) => item.querySelector(".choice:not(.narrowed) select[name$='.option']");

// Returns an item's options, each with its guidance, and then its own guidance.
function passagesOf(item) {
  const options = new Map();
  for (const { value: code, text: title } of menuOf(item)?.options ?? []) if (code) options.set(code, { code, title, text: "" });
  for (const guidance of all("[data-option]", item)) {
    const code = guidance.dataset.option;
    options.set(code, { code, title: textOf(guidance.previousElementSibling), ...options.get(code), text: textOf(guidance) });
  }
  return [...options.values(), ...all("[data-passage]", item).map((each) => ({ title: "", text: textOf(each) }))];
}

function hit(query, { code = "", title, text }) {
  const button = element("button", { type: "button", className: "hit", value: code });
  if (title) button.appendChild(element("div")).append(...query.excerpt(title, title.length));
  button.appendChild(element("div", { className: "muted" })).append(...query.excerpt(text));
  return button;
}

function find(list) {
  const typed = list.querySelector("[data-find]").value.trim();
  const query = new Query(typed);
  const narrowed = !query.isEmpty || list.querySelector("[data-only-chosen]").checked;
  for (const hits of all(".hits", list)) hits.remove();
  for (const item of all(".item", list)) {
    const fold = item.closest(".fold");
    const names = [fold?.querySelector("summary [data-name]"), ...all("[data-name]", item)].map(textOf).join(" ");
    const isNamed = query.matches(names);
    const passages = isNamed || typed.length < SHORTEST_IN_PASSAGES ? [] : passagesOf(item);
    const found = passages.filter(({ title, text }) => query.matches(`${names} ${title} ${text}`));
    item.classList.toggle("unmatched", !isNamed && !found.length);
    if (found.length) {
      const hits = item.querySelector("[data-tick], .from-table").closest("[data-row]").appendChild(element("div", { className: "hits" }));
      hits.append(...found.slice(0, MOST_HITS).map((passage) => hit(query, passage)), found.length > MOST_HITS ? "…" : "");
    }
    if (fold && narrowed) fold.open = true;
  }
  list.querySelector("[data-none-found]").hidden = query.isEmpty || all(".item", list).some((item) => item.checkVisibility());
}

// Shows the guidance of each row's chosen option. The page holds it once, in the main row.
function explainChosen() {
  for (const place of all("[data-chosen]", form)) {
    const code = place.closest("[data-row]").querySelector("select[name$='.option']")?.value;
    place.textContent = textOf(all("[data-option]", place.closest(".item")).find(({ dataset }) => dataset.option === code));
  }
}

// Pressing a passage ticks its row and picks its option.
form.addEventListener("click", ({ target }) => {
  const pressed = target.closest(".hit");
  if (!pressed) return;
  const row = pressed.closest("[data-row]");
  const [menu, tick] = [pressed.value && menuOf(row), row.querySelector("[data-tick]")];
  if (tick) tick.checked = true;
  if (menu) menu.value = pressed.value;
  (menu || tick)?.dispatchEvent(new Event("input", { bubbles: true }));
  const next = all("input[type=text], select", row).find((field) => field.checkVisibility()) ?? tick;
  next?.focus();
  next?.select?.();
  row.querySelector(".hits").remove();
});

form.addEventListener("input", ({ target }) => {
  if (target.matches("[data-find], [data-only-chosen]")) find(target.closest("[data-list]"));
  else if (target.matches("select")) explainChosen();
});

form.addEventListener("redrawn", () => {
  all("[data-list]", form).forEach(find);
  explainChosen();
});
explainChosen();

// A field that needs attention is not left hidden by a search.
form.addEventListener("wanted", ({ target }) => {
  const list = target.closest("[data-list]");
  if (!list || target.checkVisibility()) return;
  list.querySelector("[data-find]").value = "";
  list.querySelector("[data-only-chosen]").checked = false;
  find(list);
});
