// The form for a note: checks a file's size before it is sent, takes a dropped file, and asks
// before an unsaved note is left behind.

const form = document.getElementById("new-note");
const { note, attachment } = form.elements;
const panel = form.closest(".panel");
let sent = false;

function checkSize() {
  const tooLarge = attachment.files[0]?.size > attachment.dataset.maxSize;
  attachment.setCustomValidity(tooLarge ? attachment.dataset.tooLarge : "");
  attachment.reportValidity();
}

attachment.addEventListener("change", checkSize);

// Anywhere else on the quote page, a dropped file is a list of insured.
for (const type of ["dragover", "drop"]) {
  panel.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (type !== "drop") return;
    form.closest("details")?.setAttribute("open", "");
    attachment.files = event.dataTransfer.files;
    checkSize();
  });
}

form.addEventListener("submit", () => (sent = true));
form.addEventListener("input", () => (sent = false));
window.addEventListener("beforeunload", (event) => {
  if (!sent && (note.value.trim() || attachment.value)) event.preventDefault();
});
