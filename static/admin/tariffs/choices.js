// Narrows a long list of choices to what is typed above it, and suggests a question's answers.
document.addEventListener("DOMContentLoaded", () => {
  for (const search of document.querySelectorAll("[data-narrows]")) {
    const items = document.getElementById(search.dataset.narrows).children;
    search.addEventListener("input", () => {
      const words = search.value.toLowerCase().split(/\s+/);
      for (const item of items) {
        const text = item.textContent.toLowerCase();
        const kept = item.selected || item.value === "" || item.querySelector(":checked");
        item.hidden = !kept && !words.every((word) => text.includes(word));
      }
    });
    search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  }

  for (const input of document.querySelectorAll("[data-answer-to]")) {
    const answers = JSON.parse(document.getElementById("suggestions").textContent);
    const question = input.form.elements[input.dataset.answerTo];
    const list = Object.assign(document.createElement("datalist"), { id: `${input.id}_list` });
    const suggest = () =>
      list.replaceChildren(...(answers[question.value] ?? []).map((name) => new Option(name)));
    input.after(list);
    input.setAttribute("list", list.id);
    question.addEventListener("change", suggest);
    suggest();
  }
});
