// A spreadsheet-like editor of rows of text. Row 0 holds the headings. Only the rows in view are
// drawn, and a single input moves between the cells, so a grid of any length stays quick.
class Grid {
  static ROW_HEIGHT = 28;
  static SPARE_ROWS = 12;
  static UNDO_STEPS = 30;
  // A longer value is posted as a file, to which the server's limit on a form does not apply.
  static LONGEST_FIELD = 2_000_000;

  // Splits the clipboard's text. Excel quotes a cell that has a tab or a line break in it.
  static parse(text) {
    const rows = [[]];
    const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
    const source = text.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
    for (let end = "\t"; end; ) {
      const [, quoted, plain, separator] = cell.exec(source);
      const wasQuoted = /[\t\n"]/.test(quoted ?? "");
      const value = plain ?? (wasQuoted ? quoted.replaceAll('""', '"') : `"${quoted}"`);
      rows.at(-1).push(value.replace(/\s+/g, " ").trim());
      if ((end = separator) === "\n") rows.push([]);
    }
    return rows;
  }

  static letters(column) {
    return (column > 25 ? Grid.letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
  }

  constructor(root) {
    this.root = root;
    this.field = root.querySelector("input[type=hidden]");
    this.setup = JSON.parse(root.querySelector("script").textContent);
    this.value = JSON.parse(this.field.value);
    this.errors = new Map(this.setup.errors.map(([row, column, text]) => [`${row} ${column}`, text]));
    this.undoSteps = [];
    this.row = 1;
    this.column = 0;
    for (const name of ["scroller", "input", "status", "errors", "bubble"]) {
      this[`${name}Box`] = root.querySelector(`.grid-${name}`);
    }
    this.table = this.scrollerBox.querySelector("table");
  }

  get cells() { return this.value.cells; }
  get width() { return this.cells[0].length; }
  // How many of the headings are fixed labels. Columns can be added only after these.
  get labels() { return this.width; }
  // How many columns head the rows.
  get keyColumns() { return 0; }
  get hasOwnColumns() { return false; }

  start() {
    const input = this.inputBox;
    input.addEventListener("keydown", (event) => this.press(event));
    input.addEventListener("input", () => this.type());
    input.addEventListener("paste", (event) => {
      const block = Grid.parse(event.clipboardData.getData("text/plain"));
      if (block.length === 1 && block[0].length === 1) return;
      event.preventDefault();
      this.paste(block);
    });
    this.table.addEventListener("mousedown", (event) => {
      const cell = event.target.closest("[data-column]");
      if (!cell || event.target === input) return;
      event.preventDefault();
      this.go(Number(cell.parentElement.dataset.row), Number(cell.dataset.column));
    });
    this.scrollerBox.addEventListener("scroll", () => this.drawRows());
    for (const button of this.root.querySelectorAll("[data-action]")) {
      button.addEventListener("click", () => this[button.dataset.action]());
    }
    this.field.form.addEventListener("submit", () => {
      this.field.value = JSON.stringify(this.value);
      this.unsaved = false;
    });
    this.field.form.addEventListener("formdata", ({ formData }) => {
      if (this.field.value.length > Grid.LONGEST_FIELD) formData.set(this.field.name, new Blob([this.field.value]));
    });
    window.addEventListener("beforeunload", (event) => this.unsaved && event.preventDefault());
    this.draw();
    // By then the admin's own script has put the focus in the form's first field.
    if (this.errors.size) window.addEventListener("load", () => this.go(...this.setup.errors[0]));
  }

  // Drawing

  draw() {
    if (this.cells.length === 1) this.insertRows(1, 1);
    this.row = Math.min(this.row, this.cells.length - 1);
    this.column = Math.min(this.column, this.width - 1);
    const widths = [3.5, ...this.cells[0].map((_, column) => this.columnWidth(column))];
    const columns = widths.map((width) => {
      const column = document.createElement("col");
      column.style.width = `${width}rem`;
      return column;
    });
    this.table.querySelector("colgroup").replaceChildren(...columns);
    this.table.style.width = `${widths.reduce((sum, width) => sum + width)}rem`;
    this.table.setAttribute("aria-rowcount", this.cells.length);
    this.button("undo").disabled = !this.undoSteps.length;
    this.drawErrors();
    this.drawn = null;
    this.drawRows();
  }

  columnWidth(column) {
    const longest = this.cells.slice(0, 500).reduce((most, row) => Math.max(most, row[column].length), 0);
    return Math.min(Math.max(longest * 0.5 + 1.5, column < this.keyColumns ? 13 : 7), 24);
  }

  drawRows() {
    const { scrollTop } = this.scrollerBox;
    const top = Math.min(Math.floor(scrollTop / Grid.ROW_HEIGHT) + 1, this.cells.length - 1);
    const bottom = Math.min(top + Math.ceil(innerHeight / Grid.ROW_HEIGHT), this.cells.length);
    if (this.drawn && this.drawn.first <= top && bottom <= this.drawn.end) return;
    const first = Math.max(top - Grid.SPARE_ROWS, 1);
    const end = Math.min(bottom + Grid.SPARE_ROWS, this.cells.length);
    const focused = document.activeElement === this.inputBox;
    const letters = document.createElement("tr");
    letters.className = "grid-letters";
    for (let column = -1; column < this.width; column++) {
      letters.insertCell().textContent = column < 0 ? "" : Grid.letters(column);
    }
    const rows = Array.from({ length: end - first }, (_, index) => this.drawRow(first + index));
    this.table.tHead.replaceChildren(letters, this.drawRow(0));
    this.table.tBodies[0].replaceChildren(this.gap(first - 1), ...rows, this.gap(this.cells.length - end));
    this.drawn = { first, end };
    this.placeInput(focused);
  }

  gap(rows) {
    const line = document.createElement("tr");
    line.style.height = `${rows * Grid.ROW_HEIGHT}px`;
    line.ariaHidden = "true";
    return line;
  }

  drawRow(row) {
    const line = document.createElement("tr");
    line.dataset.row = row;
    line.insertCell().textContent = row + 1;
    this.cells[row].forEach((text, column) => {
      const cell = line.insertCell();
      cell.dataset.column = column;
      cell.append(Object.assign(document.createElement("span"), { textContent: text }));
      cell.classList.toggle("heading", row === 0 || column < this.keyColumns);
      cell.classList.toggle("label", this.isLabel(row, column));
      cell.classList.toggle("wrong", this.errors.has(`${row} ${column}`));
      if (row === 0 || text.length > 40) cell.title = text;
    });
    return line;
  }

  drawErrors() {
    const items = [...this.errors].slice(0, 5).map(([place, text]) => {
      const [row, column] = place.split(" ").map(Number);
      const link = Object.assign(document.createElement("button"), { type: "button" });
      link.textContent = this.cellName(row, column);
      link.addEventListener("click", () => this.go(row, column));
      const item = document.createElement("li");
      item.append(link, ` ${text}`);
      return item;
    });
    this.errorsBox.replaceChildren(...items);
    this.errorsBox.dataset.more = this.errors.size > items.length ? `+ ${this.errors.size - items.length}` : "";
  }

  // While its row is out of view the input waits outside the table, so that it keeps the focus.
  placeInput(focus) {
    const input = this.inputBox;
    const cell = this.table.querySelector(`[data-row="${this.row}"] [data-column="${this.column}"]`);
    const text = this.cells[this.row][this.column];
    const error = this.errors.get(`${this.row} ${this.column}`) ?? "";
    this.bubbleBox.textContent = error;
    (cell ?? this.root.querySelector(".grid-parking")).append(input, this.bubbleBox);
    if (input.value !== text) input.value = text;
    input.readOnly = this.isLabel(this.row, this.column);
    input.ariaLabel = `${this.cellName(this.row, this.column)} ${this.cells[0][this.column]}`;
    input.ariaInvalid = String(Boolean(error));
    if (focus) input.focus({ preventScroll: true });
    return cell;
  }

  cellName(row, column) { return Grid.letters(column) + (row + 1); }
  isLabel(row, column) { return row === 0 && column < this.labels; }
  button(action) { return this.root.querySelector(`[data-action="${action}"]`); }
  say(name) { this.statusBox.textContent = this.statusBox.dataset[name] ?? ""; }

  // Moving and typing

  go(row, column) {
    this.row = Math.max(0, Math.min(row, this.cells.length - 1));
    this.column = Math.max(0, Math.min(column, this.width - 1));
    this.before = null;
    this.reveal();
    this.inputBox.select();
  }

  reveal() {
    if (this.row && (this.row < this.drawn.first || this.row >= this.drawn.end)) {
      this.scrollerBox.scrollTop = (this.row - 1) * Grid.ROW_HEIGHT;
      this.drawRows();
    }
    this.scrollerBox.style.scrollPaddingLeft = `${3.5 + (this.column && this.columnWidth(0))}rem`;
    const cell = this.placeInput(true);
    cell.scrollIntoView({ block: "nearest", inline: "nearest" });
    const { left, width } = this.scrollerBox.getBoundingClientRect();
    this.bubbleBox.classList.toggle("leftwards", cell.getBoundingClientRect().left > left + width / 2);
  }

  press(event) {
    const { row, column, inputBox: input } = this;
    const far = event.ctrlKey || event.metaKey ? Infinity : 1;
    const all = input.selectionEnd - input.selectionStart === input.value.length;
    const back = event.shiftKey ? -1 : 1;
    const next = row * this.width + column + back;
    const moves = {
      ArrowUp: [row - far, column],
      ArrowDown: [row + far, column],
      ArrowLeft: (all || input.selectionEnd === 0) && [row, column - far],
      ArrowRight: (all || input.selectionStart === input.value.length) && [row, column + far],
      PageUp: [row - 15, column],
      PageDown: [row + 15, column],
      Enter: [row + back, column],
      Tab: next >= 0 && next < this.cells.length * this.width && [Math.floor(next / this.width), next % this.width],
    };
    if (event.isComposing) return;
    if (event.key === "Enter" && row + back === this.cells.length && this.cells[row].some(Boolean)) {
      this.addRow();
    } else if (moves[event.key]) {
      this.go(...moves[event.key]);
    } else if (event.key === "F2") {
      input.setSelectionRange(input.value.length, input.value.length);
    } else if (event.key === "Escape") {
      // The first Escape takes back the typing, and the next leaves the grid.
      if (this.before == null) this.button("copy").focus();
      else this.undo();
    } else if (event.code === "KeyZ" && far > 1 && !event.shiftKey) {
      this.undo();
    } else {
      return;
    }
    event.preventDefault();
  }

  type() {
    const { row, column } = this;
    if (this.before == null) {
      const before = (this.before = this.cells[row][column]);
      this.remember(() => (this.cells[row][column] = before));
    }
    this.cells[row][column] = this.inputBox.value;
    if (this.errors.delete(`${row} ${column}`)) this.drawErrors();
    if (!this.table.contains(this.inputBox)) this.reveal();
    const cell = this.inputBox.parentElement;
    cell.firstChild.textContent = this.inputBox.value;
    cell.classList.remove("wrong");
    this.bubbleBox.textContent = "";
  }

  // Changes that can be undone

  remember(restore) {
    const { row, column } = this;
    this.undoSteps = [...this.undoSteps.slice(1 - Grid.UNDO_STEPS), { restore, row, column }];
    this.button("undo").disabled = false;
    this.unsaved = true;
  }

  change(edit) {
    const [value, errors] = [JSON.stringify(this.value), new Map(this.errors)];
    this.remember(() => Object.assign(this, { value: JSON.parse(value), errors }));
    this.before = null;
    this.say("");
    edit();
    this.draw();
  }

  undo() {
    const step = this.undoSteps.pop();
    if (!step) return;
    step.restore();
    this.say("");
    this.draw();
    this.go(step.row, step.column);
  }

  // Keeps the errors on their cells when rows (axis 0) or columns (axis 1) come or go.
  shiftErrors(axis, at, by) {
    const moved = [...this.errors].flatMap(([key, text]) => {
      const place = key.split(" ").map(Number);
      if (by < 0 && place[axis] === at) return [];
      if (place[axis] >= at) place[axis] += by;
      return [[place.join(" "), text]];
    });
    this.errors = new Map(moved);
  }

  insertRows(at, count) {
    const blank = Array.from({ length: count }, () => Array(this.width).fill(""));
    this.value.cells = this.cells.slice(0, at).concat(blank, this.cells.slice(at));
    this.shiftErrors(0, at, count);
  }

  deleteRow(at) {
    this.cells.splice(at, 1);
    this.shiftErrors(0, at, -1);
  }

  insertColumns(at, count) {
    for (const row of this.cells) row.splice(at, 0, ...Array(count).fill(""));
    this.shiftErrors(1, at, count);
  }

  addRow() {
    this.change(() => this.insertRows(this.row + 1, 1));
    this.go(this.row + 1, 0);
  }

  removeRow() {
    if (this.row) this.change(() => this.deleteRow(this.row));
    this.go(this.row, this.column);
  }

  addColumn() {
    const at = Math.max(this.column + 1, this.labels);
    this.change(() => this.insertColumns(at, 1));
    this.go(0, at);
  }

  removeColumn() {
    if (this.column < this.labels || this.width === this.labels + 1) return this.say("keptColumn");
    this.change(() => {
      for (const row of this.cells) row.splice(this.column, 1);
      this.shiftErrors(1, this.column, -1);
    });
    this.go(this.row, this.column);
  }

  // Writes a block from the given cell on, or refuses it whole if it does not fit.
  paste(block, row = this.row, column = this.column, prepare = () => {}) {
    const right = column + block.reduce((most, line) => Math.max(most, line.findLastIndex(Boolean) + 1), 0);
    if (right > (this.hasOwnColumns ? this.setup.maxColumns + this.labels : this.width)) return this.say("tooWide");
    if (row + block.length - 1 > this.setup.maxRows) return this.say("tooLong");
    this.change(() => {
      prepare();
      if (right > this.width) this.insertColumns(this.width, right - this.width);
      this.insertRows(this.cells.length, Math.max(row + block.length - this.cells.length, 0));
      block.forEach((line, down) => {
        line.slice(0, this.width - column).forEach((text, across) => {
          if (!this.isLabel(row + down, column + across)) this.cells[row + down][column + across] = text;
          this.errors.delete(`${row + down} ${column + across}`);
        });
      });
    });
    this.go(row, column);
  }

  copy() {
    // The clipboard's own interface is not available on a site without HTTPS.
    const write = (event) => {
      event.clipboardData.setData("text/plain", this.cells.map((row) => row.join("\t")).join("\n"));
      event.preventDefault();
      this.say("copied");
    };
    document.addEventListener("copy", write, { once: true });
    document.execCommand("copy");
  }
}
