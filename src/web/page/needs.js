// The list of needs: what each was understood as, and which must come first.

import { find, make, refill } from "./dom.js";
import { MOST_NEEDS, keptKeywords, needsFrom, withoutNeed } from "./query.js";
import { sayCount, spaced } from "./words.js";

/**
 * @typedef {import("./query.js").Need} Need
 * @typedef {import("./search.js").Search} Search
 * @typedef {(change: Partial<Need>) => void} Edit
 */

const KEYWORDS_AT_FIRST = 4;
const SUGGESTIONS = 4;

export class NeedsPanel {
  #input = find("need", HTMLInputElement);
  /** @type {Need[]} */
  #needs = [];
  /** @type {Set<string>} The needs that show all their keywords. */
  #unfolded = new Set();
  #changed;

  /**
   * @param {string[]} keywords The index's commonest.
   * @param {(needs: Need[]) => void} changed
   */
  constructor(keywords, changed) {
    this.#changed = changed;
    const texts = keywords.map(spaced);
    find("keywords", HTMLElement).append(...texts.map((value) => make("option", { value })));
    /** @param {string} text */
    const example = (text) => make("button", { className: "chip", onclick: () => this.#add(text) }, text);
    find("examples", HTMLElement).append(...texts.slice(0, SUGGESTIONS).map(example));
    find("add-need", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      this.#add(this.#input.value.trim());
      this.#input.value = "";
    };
  }

  /** @param {Search} search */
  show(search) {
    this.#needs = search.query.needs;
    find("add-need", HTMLElement).hidden = this.#needs.length >= MOST_NEEDS;
    find("examples", HTMLElement).hidden = this.#needs.length > 0;
    refill(find("needs", HTMLElement), this.#needs.map((_, number) => this.#row(search, number)), this.#input);
  }

  /** @param {string} text */
  #add(text) {
    if (!text || this.#needs.some((need) => need.text === text)) return;
    this.#changed([...this.#needs, { text, without: [], before: [] }]);
  }

  /**
   * @param {Search} search
   * @param {number} number
   */
  #row(search, number) {
    const [needs, need, matches] = [this.#needs, this.#needs[number], search.matches[number]];
    /** @type {Edit} */
    const edit = (change) => this.#changed(needs.map((other) => (other === need ? { ...need, ...change } : other)));
    const keywords = matches?.accepted ? keywordChips(need, number, matches, edit) : [];
    const folded = this.#unfolded.has(need.text) ? [] : keywords.splice(KEYWORDS_AT_FIRST);
    const unfold = () => {
      this.#unfolded.add(need.text);
      this.show(search);
    };
    // The button has the id of the first keyword that it hides, which so inherits its focus.
    const more = { id: folded.at(0)?.id, className: "chip", onclick: unfold };
    const chips = make(
      "div",
      { className: "chips" },
      make("strong", {}, need.text),
      ...keywords,
      folded.length > 0 && make("button", more, `${folded.length} more`),
      ...(matches && !matches.accepted ? suggestionChips(matches, edit) : []),
      ...orderChips(needs, number, edit),
      orderMenu(needs, number, edit),
    );
    const onclick = () => this.#changed(withoutNeed(needs, number));
    const remove = make("button", { className: "icon", ariaLabel: `Remove ${need.text}`, onclick }, "×");
    return make("li", { className: "need" }, chips, remove);
  }
}

/**
 * A click removes a keyword or brings it back. The last one stays.
 * @param {Need} need
 * @param {number} number
 * @param {import("./api.js").Matches} matches
 * @param {Edit} edit
 */
function keywordChips(need, number, matches, edit) {
  const kept = keptKeywords(need, matches);
  return (matches.accepted ?? []).map(({ keyword, placeCount = 0, similarity = 0 }, position) => {
    const isKept = kept.includes(keyword);
    const without = isKept ? [...need.without, keyword] : need.without.filter((other) => other !== keyword);
    const properties = {
      id: `keyword-${number}-${position}`,
      className: `chip ${isKept ? "removable" : "removed"}`,
      title: `${sayCount(placeCount, "place")}, ${Math.round(100 * similarity)}% similar`,
      ariaPressed: `${isKept}`,
      disabled: isKept && kept.length === 1,
      onclick: () => edit({ without }),
    };
    return make("button", properties, spaced(keyword));
  });
}

/**
 * @param {import("./api.js").Matches} matches
 * @param {Edit} edit
 */
function suggestionChips({ rejected = [] }, edit) {
  const chips = rejected.slice(0, SUGGESTIONS).map(({ keyword }) => {
    return make("button", { className: "chip", onclick: () => edit({ text: spaced(keyword) }) }, spaced(keyword));
  });
  return [make("small", { className: "problem" }, chips.length > 0 ? "No match. Try:" : "No match"), ...chips];
}

/**
 * @param {Need[]} needs
 * @param {number} number
 * @param {Edit} edit
 */
function orderChips(needs, number, edit) {
  const { before } = needs[number];
  return before.map((later) => {
    const onclick = () => edit({ before: before.filter((other) => other !== later) });
    return make("button", { className: "chip order removable", onclick }, `before ${needs[later].text}`);
  });
}

/**
 * Offers the needs that this one can be put before without closing a circle.
 * @param {Need[]} needs
 * @param {number} number
 * @param {Edit} edit
 */
function orderMenu(needs, number, edit) {
  const { text, before } = needs[number];
  const open = [...needs.keys()].filter((later) => !before.includes(later) && !needsFrom(needs, later).has(number));
  const options = open.map((later) => make("option", { value: `${later}` }, needs[later].text));
  const properties = { id: `order-${number}`, ariaLabel: `${text} comes before` };
  const menu = make("select", properties, make("option", { value: "" }, "before…"), ...options);
  menu.onchange = () => edit({ before: [...before, Number(menu.value)] });
  return open.length > 0 && menu;
}
