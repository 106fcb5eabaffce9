// The grid of a question's listed answers. `ids` follows the rows, so that a code can be changed.
class ListedAnswersGrid extends Grid {
  columnWidth(column) { return column === this.width - 1 ? 14 : 22; }

  insertRows(at, count) {
    super.insertRows(at, count);
    const { ids } = this.value;
    this.value.ids = ids.slice(0, at).concat(Array(count).fill(""), ids.slice(at));
  }

  deleteRow(at) {
    super.deleteRow(at);
    this.value.ids.splice(at, 1);
  }

  // A block whose first row names the columns is put under those columns, in any order.
  paste(block) {
    const [headings, ...rest] = block;
    const named = headings.map((text) => this.setup.columns[text.toLowerCase()]);
    const row = Math.max(this.row, 1);
    const hasHeadings = named.every((column) => column !== undefined);
    const lines = hasHeadings
      ? rest.map((line, down) =>
          this.cells[0].map((_, column) => line[named.indexOf(column)] ?? this.cells[row + down]?.[column] ?? ""),
        )
      : block;
    // A row that is pasted over may well be another answer now.
    super.paste(lines, row, hasHeadings ? 0 : this.column, () => this.value.ids.fill("", row, row + lines.length));
  }
}

document.addEventListener("DOMContentLoaded", () => {
  for (const root of document.querySelectorAll(".grid-editor")) new ListedAnswersGrid(root).start();
});
