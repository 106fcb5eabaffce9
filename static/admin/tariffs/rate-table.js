// The grid of a rate table, and the choice of its keys. If `crossed`, the last key goes across.
class RateTableGrid extends Grid {
  // More combinations than this are not filled in as headings.
  static MOST_PREFILLED = 20_000;

  get keys() { return this.value.keys; }
  get keyColumns() { return this.keys.length - Number(this.value.crossed); }
  get labels() { return this.value.crossed ? this.keyColumns : this.width; }
  get hasOwnColumns() { return this.value.crossed; }

  key(code) { return this.setup.keys.find((key) => key.code === code) ?? { name: code, values: [] }; }

  start() {
    this.crossedBox = this.root.querySelector(".grid-crossed input");
    this.crossedBox.addEventListener("change", () => this.reshape(this.keys, this.crossedBox.checked, this.entries()));
    super.start();
  }

  draw() {
    const { crossed } = this.value;
    const selects = [...this.keys, ""].slice(0, this.setup.maxKeys).map((code, place) => this.keySelect(code, place));
    this.root.querySelector(".grid-keys").replaceChildren(...selects);
    this.crossedBox.checked = crossed;
    this.crossedBox.parentElement.hidden = this.keys.length < 2;
    this.button("addColumn").hidden = this.button("removeColumn").hidden = !crossed;
    this.button("addHeadings").hidden = !this.keys.some((code) => this.key(code).values.length);
    super.draw();
  }

  keySelect(chosen, place) {
    const words = this.root.querySelector(".grid-keys").dataset;
    const select = Object.assign(document.createElement("select"), { ariaLabel: `${words.key} ${place + 1}` });
    select.append(new Option(chosen ? words.remove : words.add, ""));
    for (const { code, name } of this.setup.keys) {
      if (chosen || !this.keys.includes(code)) select.append(new Option(name, code, false, code === chosen));
    }
    select.addEventListener("change", () => {
      this.chooseKey(place, select.value);
      this.root.querySelector(".grid-keys").children[place]?.focus();
    });
    return select;
  }

  // Returns each cell that can hold a figure as its conditions followed by its text.
  entries() {
    const [head, ...body] = this.cells;
    const down = this.keyColumns;
    const all = this.value.crossed
      ? body.flatMap((row) => row.slice(down).map((text, n) => [...row.slice(0, down), head[down + n], text]))
      : body;
    return all.filter((entry) => entry.some(Boolean));
  }

  // Choosing a key that the table already has swaps the two. Every typed figure is kept.
  chooseKey(place, code) {
    const keys = [...this.keys];
    if (keys.includes(code)) keys[keys.indexOf(code)] = keys[place];
    keys.splice(place, 1, ...(code ? [code] : []));
    const old = this.entries();
    const hasFigures = old.some((entry) => entry.at(-1));
    const readers = keys.map((key, n) => {
      if (this.keys.includes(key)) return (entry) => entry[this.keys.indexOf(key)];
      if (n >= this.keys.length) return () => (hasFigures ? this.setup.any : "");
      const prefilled = [key, this.keys[n]].some((each) => this.key(each).values.length);
      return (entry) => (hasFigures || !prefilled ? entry[n] : "");
    });
    const moved = old.map((entry) => [...readers.map((read) => read(entry)), entry.at(-1)]);
    const entries = [...new Map(moved.map((entry) => [entry.join("\t"), entry])).values()];
    const crossed = keys.length === this.keys.length ? this.value.crossed : keys.length === 2;
    this.reshape(keys, crossed, hasFigures ? entries : this.completed(keys, entries));
  }

  // Returns the entries with an empty one for each combination of listed answers that they lack.
  completed(keys, entries) {
    const axes = keys.map((code, n) => {
      const typed = [...new Set(entries.map((entry) => entry[n]).filter(Boolean))];
      const named = new Set(typed.flatMap((text) => [text, ...text.split(";")]).map((text) => text.trim().toLowerCase()));
      const axis = [...typed, ...this.key(code).values.filter((name) => !named.has(name.toLowerCase()))];
      return axis.length ? axis : [""];
    });
    if (axes.reduce((count, axis) => count * axis.length, 1) > RateTableGrid.MOST_PREFILLED) return entries;
    const kept = entries.filter((entry) => entry.at(-1));
    const present = new Set(kept.map((entry) => entry.slice(0, -1).join("\t")));
    const combinations = axes.reduce((rows, axis) => rows.flatMap((row) => axis.map((text) => [...row, text])), [[]]);
    return kept.concat(combinations.filter((row) => !present.has(row.join("\t"))).map((row) => [...row, ""]));
  }

  addHeadings() {
    this.reshape(this.keys, this.value.crossed, this.completed(this.keys, this.entries()));
  }

  reshape(keys, crossed, entries) {
    const names = keys.map((code) => this.key(code).name);
    const across = crossed ? [...new Set(entries.map((entry) => entry.at(-2)))] : [];
    const fits = across.length <= this.setup.maxColumns;
    const cells = crossed && fits ? this.crossedCells(names, across, entries) : [[...names, this.setup.value], ...entries];
    this.change(() => {
      this.value = { keys, crossed: crossed && fits, cells };
      this.errors.clear();
      if (!fits) this.say("notCrossed");
    });
  }

  crossedCells(names, across, entries) {
    const down = names.length - 1;
    const head = [...names.slice(0, -2), names.slice(-2).join(" \\ "), ...(across.length ? across : [""])];
    const columns = new Map(across.map((text, n) => [text, down + n]));
    const rows = new Map();
    for (const entry of entries) {
      const [conditions, column, text] = [entry.slice(0, down), columns.get(entry[down]), entry.at(-1)];
      const alike = rows.get(conditions.join("\t")) ?? [];
      rows.set(conditions.join("\t"), alike);
      // Two figures for one cell get a row each, and saving then reports the overlap.
      let row = alike.find((each) => !text || !each[column]);
      if (!row) alike.push((row = [...conditions, ...Array(head.length - down).fill("")]));
      row[column] ||= text;
    }
    return [head, ...[...rows.values()].flat()];
  }

  // At the top of the grid, a block with its own headings replaces the whole table.
  async paste(block) {
    const { row, column } = this;
    const atTop = row === 0 ? column < this.labels : row === 1 && column <= this.keyColumns;
    const fillsBody = row === 1 && column === this.keyColumns
      && block.length === this.cells.length - 1 && block[0].length === this.width - column;
    const read = atTop && !fillsBody ? await this.readBlock(block) : {};
    if (read.refusal) {
      this.statusBox.textContent = read.refusal;
    } else if (read.table) {
      this.change(() => {
        this.value = read.table;
        this.errors.clear();
      });
      this.go(1, this.keyColumns);
    } else if (read.headed) {
      super.paste(block, 0, 0, () => {
        this.value.cells = [this.cells[0].slice(0, this.labels)];
        this.errors.clear();
      });
    } else {
      super.paste(block, this.isLabel(row, column) ? 1 : row, column);
    }
    if ((read.table || read.headed) && !this.statusBox.textContent) this.say("replaced");
  }

  async readBlock(block) {
    const body = new FormData();
    body.set("csrfmiddlewaretoken", this.field.form.elements.csrfmiddlewaretoken.value);
    body.set("figures", this.setup.figures);
    const width = block.reduce((most, line) => Math.max(most, line.length), 0);
    const cells = block.map((line) => line.concat(Array(width - line.length).fill("")));
    body.set("block", new Blob([JSON.stringify({ keys: this.keys, cells })]));
    try {
      return await (await fetch(this.setup.readUrl, { method: "POST", body })).json();
    } catch {
      return {};
    }
  }
}

document.addEventListener("DOMContentLoaded", () => {
  for (const root of document.querySelectorAll(".grid-editor")) new RateTableGrid(root).start();
});
