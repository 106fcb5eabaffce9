// Shows only the fields, columns and tables that the factor's kind uses.
document.addEventListener("DOMContentLoaded", () => {
  const kind = document.getElementById("id_kind");
  if (!kind) return;

  function show() {
    for (const input of document.querySelectorAll("[data-kinds]")) {
      const unused = !input.dataset.kinds.split(" ").includes(kind.value);
      const name = input.name.split("-").pop();
      for (const part of document.querySelectorAll(`.field-${name}, .column-${name}`)) {
        part.classList.toggle("hidden", unused && !part.querySelector(".errorlist"));
      }
    }
    const formula = kind.value === "formula";
    for (const [id, used] of [["options-group", !formula], ["inputs-group", formula]]) {
      // A table that holds something stays in view, so that it can be emptied.
      const table = document.getElementById(id);
      table?.classList.toggle("hidden", !used && !table.querySelector(".has_original, .errors"));
    }
  }

  kind.addEventListener("change", show);
  document.addEventListener("formset:added", show);
  show();
});
