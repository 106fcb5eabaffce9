// Points a reason field at the standard reasons for its subject, in the language of the documents.
//
// `data-reasons` is "load", "base", "factor.<code>" or "factor.<code>.<option>". The reasons for an
// option come first, then those for its factor, then those for any factor. suggestions.js shows them.

const PREFIX = "reasons:";

function point({ target }) {
  if (!target.dataset?.reasons) return;
  const { elements } = target.form;
  const language = elements.language?.value ?? document.getElementById("standard-reasons").dataset.language;
  const parts = target.dataset.reasons.split(".");
  const menu = elements[target.name.replace(/reason$/, "option")];
  if (menu && menu !== target) parts[2] = menu.value;
  const own = (target.dataset.suggest ?? "").split(" ").filter((id) => id && !id.startsWith(PREFIX));
  const subjects = parts.map((_part, index) => parts.slice(0, parts.length - index).join("."));
  target.dataset.suggest = [...own, ...subjects.map((subject) => `${PREFIX}${language}:${subject}`)].join(" ");
}

document.addEventListener("focusin", point, { capture: true });
