// Shows only the chosen product's subjects. An option's value starts with its product's id.
document.addEventListener("DOMContentLoaded", () => {
  const { product, offered_for: subject } = document.getElementById("standardreason_form")?.elements ?? {};
  if (!subject) return;
  function narrow() {
    const isOwn = (option) => option.value.startsWith(`${product.value}:`);
    for (const group of subject.querySelectorAll("optgroup")) {
      group.hidden = group.disabled = !isOwn(group.firstElementChild);
    }
    if (!isOwn(subject)) subject.value = [...subject.options].find(isOwn)?.value ?? "";
  }
  product.addEventListener("change", narrow);
  narrow();
});
