// The order in which words are put to the operator: see queue.py.

export class Queue {
  #pages;
  #rounds;
  #round = 0;
  #place = 0;
  #skipped = new Set();
  #greatest = new Map(); // the urgency of each opened page's first word, so that it is not opened in vain

  constructor(pages, rounds) {
    this.#pages = pages.filter((page) => page.words).map((page) => page.number);
    this.#rounds = rounds;
  }

  get progress() {
    if (this.#pages.length < 2 || this.#round >= this.#rounds.length) return "";
    return `round ${this.#round + 1} of ${this.#rounds.length}, page ${this.#place + 1} of ${this.#pages.length}`;
  }

  skip(page, word) {
    this.#skipped.add(`${page.number} ${word.box}`);
  }

  // After an undo, a page may hold urgent words again.
  reconsider() {
    this.#greatest.clear();
    if (this.#round >= this.#rounds.length) this.#round = this.#rounds.length - 1;
  }

  waiting(page, floor = this.#rounds.at(-1)) {
    return page.words
      .filter((word) => word.urgency >= floor && !this.#skipped.has(`${page.number} ${word.box}`))
      .sort((a, b) => b.urgency - a.urgency);
  }

  // The next word and its page, or null at the end. `open` gives a page by its number.
  async next(open) {
    for (; this.#round < this.#rounds.length; this.#round++, this.#place = 0) {
      const floor = this.#rounds[this.#round];
      for (; this.#place < this.#pages.length; this.#place++) {
        const number = this.#pages[this.#place];
        if (this.#greatest.get(number) < floor) continue;
        const page = await open(number);
        const [word] = page ? this.waiting(page) : [];
        if (word?.urgency >= floor) return { page, index: page.words.indexOf(word) };
        this.#greatest.set(number, word?.urgency ?? 0);
      }
    }
    return null;
  }
}
