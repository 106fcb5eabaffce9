// Moves the focus around the quote form as in a spreadsheet.
//
// Enter and the arrows go down a column. Tab visits only the rows in use, so a list of a hundred
// risks is a few stops; the other rows are reached by the arrows or from the search box.

import { all, form } from "./state.js";
import { closeSuggestions } from "./suggestions.js";

const FIELDS = "input:not([type=hidden], [type=file]), select";
const COLUMNS = ["[data-tick], [data-tick-all]", "[data-sum], [data-fill], .sum-menu", "[name$='.value']", "[name^='base.']", ".reason", ".hit"];
// The arrows stop at these and Enter does not, so that a run of sums never fills a whole section.
const HEADINGS = ".fold > summary, [data-fill], [data-tick-all]";
const ROWS = ".item [data-row], .risk.item, .whole-section, .fold > summary";
const IN_USE = ".narrowed, .automatic, :has([data-tick]:checked, [data-level])";

const visible = (element) => element.checkVisibility({ visibilityProperty: true });

// A section's heading is in every column, so the arrows leave it by the column that they came in.
let lastColumn = COLUMNS[0];

// Returns the selector of a control's column, if it has one.
function columnOf(control) {
  if (control.matches(".fold > summary")) return lastColumn;
  const [, owner, key] = control.name?.match(/^([pg]\.)\d+(\..+)$/) ?? [];
  const ofRows = owner && `[name^="${owner}"][name$="${CSS.escape(key)}"]`;
  return COLUMNS.find((column) => control.matches(column)) ?? ofRows;
}

function go(control) {
  control?.focus();
  control?.select?.();
  // Otherwise the next arrow would enter the suggestions instead of the next row.
  closeSuggestions();
}

function neighbour(control, selector, scope, step, skipped = ":not(*)") {
  const stops = all(selector, scope).filter((each) => each === control || (visible(each) && !each.matches(skipped)));
  return stops[stops.indexOf(control) + step];
}

function moveInColumn(control, column, step, isEnter) {
  lastColumn = column;
  const scope = control.closest(".sums, .panel");
  const next = neighbour(control, `${column}, .fold > summary`, scope, step, isEnter || column === ".hit" ? HEADINGS : undefined);
  go(next ?? (step < 0 && !isEnter ? scope.querySelector("[data-find]") : null));
}

// Returns where typing starts in the row that a search found: by its name, an option, or guidance.
function firstFound(list) {
  const kinds = [".item:not(:has(.hit))", ".item:has(.hit:not([value='']))", ".item"];
  const item = kinds.flatMap((kind) => all(kind, list)).find(visible);
  const inItem = (selector) => item && all(selector, item).find(visible);
  const preferred = [".hit", "[data-sum], .sum-menu", "[data-row]:not(:has([name$='.option'])) [name$='.value']", FIELDS];
  return preferred.map(inItem).find(Boolean) ?? all(".fold > summary", list).find(visible);
}

form.addEventListener("keydown", (event) => {
  const { key, target, shiftKey } = event;
  if (event.altKey || event.ctrlKey || event.metaKey || event.isComposing || target.dataset.enter) return;
  const isEnter = key === "Enter" && target.matches(FIELDS);
  const step = isEnter ? (shiftKey ? -1 : 1) : !shiftKey && { ArrowDown: 1, ArrowUp: -1 }[key];
  const [list, column] = [target.closest("[data-list]"), columnOf(target)];
  if (key === "Escape" && list && column && !target.closest(".menu[open]")) go(list.querySelector("[data-find]"));
  else if (step > 0 && target.matches("[data-find]")) go(firstFound(list));
  else if (step && column) moveInColumn(target, column, step, isEnter);
  else if (isEnter && target.matches("input")) go(neighbour(target, FIELDS, form, step, "[tabindex='-1']"));
  else return;
  event.preventDefault();
});

// Ctrl and an arrow jump to the next panel: to its search box, or else to its first field.
form.addEventListener("keydown", (event) => {
  const step = (event.ctrlKey || event.metaKey) && !event.shiftKey && { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const panel = neighbour(event.target.closest(".panel"), ".panel", form, step);
  go(panel && ["[data-find]", FIELDS, "summary"].flatMap((kind) => all(kind, panel)).find(visible));
});

// Issuing cannot be undone, so the shortcut only goes to the button, or to the referral's comment.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.target.matches("a")) return;
  event.preventDefault();
  all("[data-needs-finished] :is(textarea, button)").find(visible)?.focus();
});

function setTabStops() {
  for (const list of all("[data-list]", form)) {
    const rows = all(ROWS, list);
    // One row is always a stop, so that Tab alone leads into the list.
    const first = rows.find((row) => row.matches("[data-row]") && visible(row)) ?? rows.find(visible);
    for (const row of rows) {
      const isStop = row === first || row.matches(IN_USE) || row.contains(document.activeElement);
      for (const control of row.matches("summary") ? [row] : all(`${FIELDS}, summary:not([data-passage])`, row)) {
        if (isStop) control.removeAttribute("tabindex");
        else control.tabIndex = -1;
      }
    }
  }
}

// The stops are set just before the browser acts on the key, so they never go out of date.
document.addEventListener("keydown", ({ key }) => ["Tab", "Enter"].includes(key) && setTabStops(), { capture: true });
