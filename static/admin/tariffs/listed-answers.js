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
    const named = block[0].map((text) => this.setup.columns[text.toLowerCase()]);
    const hasHeadings = named.every(Number.isInteger);
    const row = Math.max(this.row, 1);
    const lines = block.slice(Number(hasHeadings)).map((line) =>
      hasHeadings ? this.cells[0].map((_, column) => line[named.indexOf(column)]) : Array(this.column).concat(line),
    );
    const forget = () => this.value.ids.fill("", row, row + lines.length);
    super.paste(this.completed(lines, row), row, 0, forget);
  }

  // Fills in the columns that were not pasted. They must come from the same answer, wherever that
  // was, or a re-sorted list of names would give each name another answer's code and prices.
  completed(lines, row) {
    const known = this.cells[0].map((_, column) => new Map(this.cells.slice(1).map((old) => [old[column], old])));
    const found = lines.map((line) => line.map((text, n) => text && known[n]?.get(text)).findLast(Boolean));
    const moved = new Set(found);
    return lines.map((line, down) => {
      const under = this.cells[row + down];
      const keepsNames = under && !moved.has(under) && [0, 1].every((n) => line[n] === undefined || !under[n]);
      const same = found[down] ?? (keepsNames ? under : []);
      return Array.from({ length: Math.max(this.width, line.length) }, (_, n) => line[n] ?? same[n] ?? "");
    });
  }
}

document.addEventListener("DOMContentLoaded", () => {
  for (const root of document.querySelectorAll(".grid-editor")) new ListedAnswersGrid(root).start();
});
