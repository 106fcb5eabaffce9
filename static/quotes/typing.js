// Conveniences of the quote form that need no server: ticking, filling, finding, dropping a file.

import "./keyboard.js";
import "./term.js";
import { all, byId, form } from "./state.js";

const inView = (element) => !element.closest("[hidden], .unmatched");
const tickOf = (input) => input.closest("[data-row]")?.querySelector("[data-tick]");
const typed = () => form.dispatchEvent(new Event("filled"));
const folded = (text) => text.toLowerCase().replaceAll("ё", "е");

function fill(source) {
  const sums = all("[data-sum]", source.closest("[data-fill-scope]")).filter(inView);
  const ticked = sums.filter((sum) => tickOf(sum)?.checked);
  for (const sum of ticked.length ? ticked : sums) {
    sum.value = source.value;
    if (tickOf(sum)) tickOf(sum).checked = true;
  }
  typed();
}

function tickAll(source) {
  const section = source.closest("[data-fill-scope]");
  for (const tick of all("[data-tick]", section).filter(inView)) tick.checked = source.checked;
  const sum = section.querySelector("[data-fill]");
  if (source.checked && sum.value) fill(sum);
  typed();
}

// Picking an option ticks the risks that the tariff proposes for it.
function propose(select) {
  const proposed = select.selectedOptions[0]?.dataset.proposed?.split(" ");
  if (!proposed) return;
  for (const tick of all("[data-risk]", select.closest("[data-row]"))) {
    tick.checked = proposed.includes(tick.dataset.risk);
  }
}

function markWholeSections() {
  for (const whole of all("[data-tick-all]", form)) {
    const ticks = all("[data-tick]", whole.closest("[data-fill-scope]")).filter(inView);
    whole.checked = ticks.length > 0 && ticks.every((tick) => tick.checked);
  }
}

function find(list) {
  const words = folded(list.querySelector("[data-find]").value).split(/\s+/).filter(Boolean);
  const narrowed = words.length || list.querySelector("[data-only-chosen]").checked;
  for (const item of all(".item", list)) {
    const fold = item.closest(".fold");
    const heading = fold?.querySelector("summary [data-name]");
    const text = folded([heading, ...all("[data-name]", item)].map((e) => e?.textContent).join(" "));
    item.classList.toggle("unmatched", !words.every((word) => text.includes(word)));
    if (fold && narrowed) fold.open = true;
  }
}

form.addEventListener("input", ({ target }) => {
  if (target.matches("[data-fill]")) fill(target);
  else if (target.matches("[data-tick-all]")) tickAll(target);
  else if (target.matches("[data-find], [data-only-chosen]")) find(target.closest("[data-list]"));
  else if (target.type === "file") target.form.requestSubmit();
  else if (target.type !== "checkbox" && target.value && tickOf(target)) tickOf(target).checked = true;
  if (target.matches("select")) propose(target);
  markWholeSections();
});
markWholeSections();

form.addEventListener("redrawn", () => all("[data-list]", form).forEach(find));

// A field that needs attention is not left hidden by a search.
form.addEventListener("wanted", ({ target }) => {
  const list = target.closest("[data-list]");
  if (!list || target.checkVisibility()) return;
  list.querySelector("[data-find]").value = "";
  list.querySelector("[data-only-chosen]").checked = false;
  find(list);
});

// The trial has no list to upload.
const upload = byId("upload");

const carriesFile = ({ dataTransfer }) => upload && dataTransfer.types.includes("Files");
document.addEventListener("dragover", (event) => {
  if (!carriesFile(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  if (!carriesFile(event)) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  upload.elements.file.files = event.dataTransfer.files;
  upload.requestSubmit();
});
