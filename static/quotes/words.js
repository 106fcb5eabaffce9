// Finds typed words in a text, whatever their case, ё or ending: «водителя» finds «Водители».

const ENDING = /(?:[иыая]ми|[ое]го|[ое]му|[иы][ейхм]|[ое][йвме]|[ая][яхм]|[ую]ю|ь[еяию]|[аеийоуыьюя]|(?<!s)s|y|ies|(?<=s|x|ch|sh)es)$/;
const SHORTEST_STEM = 3;

// The result is as long as the text, so that a place in one is the same place in the other.
const folded = (text) => text.replace(/[A-ZА-Я]/g, (letter) => letter.toLowerCase()).replace(/[ёЁ]/g, "е");

function pattern(word) {
  const cut = word.replace(ENDING, "");
  // A vowel may drop out of the last syllable: «продавец», «продавцы».
  const stem = cut.length < SHORTEST_STEM ? word : cut.replace(/(?<=\p{L}{3})[ео]?([кц])$/u, "[еоь]?$1");
  // Only the start of a word matches, or «водитель» would find «руководитель».
  return new RegExp(`(?<![\\p{L}\\p{N}])${stem}[\\p{L}\\p{N}]*`, "giu");
}

export class Query {
  constructor(text) {
    this.patterns = (folded(text).match(/[\p{L}\p{N}]+/gu) ?? []).map(pattern);
  }

  get isEmpty() {
    return !this.patterns.length;
  }

  matches(text) {
    const plain = folded(text);
    return this.patterns.every((each) => plain.search(each) >= 0);
  }

  // Returns nodes for the words around the first match, with each match marked.
  excerpt(text, reach = 60) {
    const plain = folded(text);
    const found = this.patterns.flatMap((each) => [...plain.matchAll(each)]).sort((a, b) => a.index - b.index);
    const first = found[0]?.index ?? 0;
    const space = text.indexOf(" ", first + 2 * reach);
    const end = space < 0 ? text.length : space;
    let at = first > reach ? text.lastIndexOf(" ", first - reach) + 1 : 0;
    const nodes = at ? ["…"] : [];
    for (const { index, 0: word } of found) {
      if (index < at || index >= end) continue;
      const mark = Object.assign(document.createElement("mark"), { textContent: text.slice(index, index + word.length) });
      nodes.push(text.slice(at, index), mark);
      at = index + word.length;
    }
    return [...nodes, text.slice(at, end), space < 0 ? "" : "…"];
  }
}
