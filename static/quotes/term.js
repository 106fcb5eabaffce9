// Moving the first day of cover moves the last, so that the term keeps its length.

import { form } from "./state.js";

const DAY_MS = 86_400_000;
const { start, end } = form.elements;

// The same rule as `month_end` in tariffs/rating/term.py: 15 Jan–14 Feb, 31 Jan–28 Feb.
function monthEnd(first, months) {
  const last = new Date(first);
  last.setUTCFullYear(first.getUTCFullYear(), first.getUTCMonth() + months + 1, 0);
  if (first.getUTCDate() <= last.getUTCDate()) last.setUTCDate(first.getUTCDate() - 1);
  return last;
}

// Returns a function from a first day to a last. Whole months stay months; other terms stay days.
function lengthOf(first, last) {
  const apart = (last.getUTCFullYear() - first.getUTCFullYear()) * 12 + last.getUTCMonth() - first.getUTCMonth();
  const months = [apart, apart + 1].find((count) => +monthEnd(first, count) === +last);
  return (day) => (months ? monthEnd(day, months) : new Date(+day + (last - first)));
}

let lastDayFrom, movedTo;

// A term of 28 days stays one of days when it passes through February.
start.addEventListener("focus", () => {
  if (lastDayFrom && end.value === movedTo) return;
  const [first, last] = [start.valueAsDate, end.valueAsDate];
  lastDayFrom = first && last && first <= last ? lengthOf(first, last) : null;
  movedTo = end.value;
});

start.addEventListener("input", () => {
  if (!start.valueAsDate || !lastDayFrom) return;
  end.valueAsDate = lastDayFrom(start.valueAsDate);
  movedTo = end.value;
});
