// Conveniences of the quote form that need no server: ticking, filling, dropping a file.

import "./keyboard.js";
import "./search.js";
import "./term.js";
import { all, byId, form } from "./state.js";

const inView = (element) => !element.closest("[hidden], .unmatched");
const tickOf = (input) => input.closest("[data-row]")?.querySelector("[data-tick]");
const typed = () => form.dispatchEvent(new Event("filled"));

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

form.addEventListener("input", ({ target }) => {
  if (target.matches("[data-fill]")) fill(target);
  else if (target.matches("[data-tick-all]")) tickAll(target);
  else if (target.type === "file") target.form.requestSubmit();
  else if (target.type !== "checkbox" && target.value && tickOf(target)) tickOf(target).checked = true;
  if (target.matches("select")) propose(target);
  markWholeSections();
});
markWholeSections();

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
