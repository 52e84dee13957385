// The list of changes: searching, filtering and choosing.

import { byId, setPressed } from "./dom.js";

/** @typedef {{element: HTMLElement, section: HTMLElement, words: string}} Row */

export class ChangeList {
  search = byId("search", HTMLInputElement);
  /** @type {Row[]} In the order of the scene's targets. */
  #rows;
  /** @type {Set<string>} The categories to show; all if it is empty. */
  #categories = new Set();
  /** @type {number} An index into the rows, or -1. */
  #current = -1;
  #changed;

  /**
   * @param {(chosen: number, shown: number[] | null) => void} changed Called with the row that is chosen, or -1, and
   *   with the rows that pass the filters, or `null` if there are no filters.
   */
  constructor(changed) {
    this.#changed = changed;
    this.#rows = [...document.querySelectorAll("section")].flatMap((section) =>
      [.../** @type {NodeListOf<HTMLElement>} */ (section.querySelectorAll(".change"))].map((element) => {
        return { element, section, words: element.textContent.toLowerCase() };
      }),
    );
    byId("list", HTMLElement).addEventListener("click", (event) => this.#click(event));
    this.search.addEventListener("input", () => this.#filter());
    for (const link of byId("summary", HTMLElement).querySelectorAll("a")) this.#makeFilter(link);
    addEventListener("hashchange", () => this.followLink());
  }

  /** Chooses the change that the page's address names. */
  followLink() {
    const row = this.#rows.findIndex(({ element }) => `#${element.id}` === location.hash);
    if (this.#rows[row]?.element.hidden) this.#clearFilters();
    this.choose(row);
  }

  /** @param {number} row */
  choose(row) {
    this.#rows[this.#current]?.element.removeAttribute("aria-current");
    this.#current = row;
    const element = this.#rows[row]?.element;
    element?.setAttribute("aria-current", "true");
    element?.scrollIntoView({ block: "nearest" });
    const shown = this.#shown();
    byId("tally", HTMLElement).textContent = `${shown.indexOf(row) + 1 || "–"} / ${shown.length}`;
    this.#changed(row, shown.length < this.#rows.length ? shown : null);
    try {
      history.replaceState(null, "", element ? `#${element.id}` : location.href.split("#")[0]);
    } catch {
      // The sandboxed frames of some CI servers may not change their address. Only the link is lost.
    }
  }

  /**
   * Chooses the next or the previous change that is shown, going round at the ends.
   * @param {1 | -1} direction
   */
  step(direction) {
    const shown = this.#shown();
    if (direction < 0) shown.reverse();
    const row = shown.find((index) => (index - this.#current) * direction > 0) ?? shown.at(0);
    if (row !== undefined) this.choose(row);
  }

  /** @param {MouseEvent} event */
  #click(event) {
    // With a modifier, the row's link opens in a new tab.
    if (event.ctrlKey || event.metaKey || event.shiftKey || !(event.target instanceof Element)) return;
    const element = event.target.closest(".change");
    if (!element) return;
    event.preventDefault();
    this.choose(this.#rows.findIndex((row) => row.element === element));
  }

  /**
   * Without the script, a line of the summary is a link to its section. With it, the line is a filter.
   * @param {HTMLAnchorElement} link
   */
  #makeFilter(link) {
    Object.assign(link, { role: "button", ariaPressed: "false", title: "Show or hide the other categories" });
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const category = link.hash.slice(1);
      if (!this.#categories.delete(category)) this.#categories.add(category);
      this.#filter();
    });
  }

  #clearFilters() {
    this.search.value = "";
    this.#categories.clear();
    this.#filter();
  }

  #filter() {
    const terms = this.search.value.toLowerCase().split(/\s+/);
    const filled = new Set();
    for (const { element, section, words } of this.#rows) {
      const isWanted = this.#categories.size === 0 || this.#categories.has(section.id);
      element.hidden = !(isWanted && terms.every((term) => words.includes(term)));
      if (!element.hidden) filled.add(section);
    }
    for (const section of document.querySelectorAll("section")) section.hidden = !filled.has(section);
    for (const link of byId("summary", HTMLElement).querySelectorAll("a")) {
      setPressed(link, this.#categories.has(link.hash.slice(1)));
    }
    this.choose(-1);
  }

  /** @returns {number[]} */
  #shown() {
    return [...this.#rows.keys()].filter((row) => !this.#rows[row].element.hidden);
  }
}
