// Shows only the fields, columns and tables of rows that matter for the values chosen on the form.
document.addEventListener("DOMContentLoaded", () => {
  const shownWhen = JSON.parse(document.getElementById("shown-when")?.textContent ?? "{}");

  function show() {
    for (const [name, [control, values]] of Object.entries(shownWhen)) {
      const chosen = document.getElementById(`id_${control}`)?.value;
      const unused = chosen !== undefined && !values.includes(chosen);
      for (const part of document.querySelectorAll(`.field-${name}, .column-${name}, #${name}-group`)) {
        // A table that has rows stays visible, so that the editor can delete them.
        part.classList.toggle("hidden", unused && !part.querySelector(".errorlist, .has_original"));
      }
    }
  }

  document.addEventListener("change", (event) => event.target.matches("select") && show());
  document.addEventListener("formset:added", show);
  show();
});
