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
    for (const name of ["options", "inputs"]) {
      const used = kind.dataset[name].split(" ").includes(kind.value);
      // A table that has rows stays visible, so that the editor can delete them.
      const table = document.getElementById(`${name}-group`);
      table?.classList.toggle("hidden", !used && !table.querySelector(".has_original, .errors"));
    }
  }

  kind.addEventListener("change", show);
  document.addEventListener("formset:added", show);
  show();
});
