// The list of needs, and the field that adds to it.

import { conditionChips, keptChip, keywordChips, orderChips, orderMenu, suggestionChips } from "./chips.js";
import { fill, find, make, refill } from "./dom.js";
import { MOST_MINUTES, MOST_NEEDS, NOWHERE, needOf, parseLocation, replaceNeed } from "./query.js";
import { Suggester, suggestNames } from "./suggest.js";
import { sayNeed, sayWindow, spaced } from "./words.js";

/**
 * @typedef {import("./query.js").Need} Need
 * @typedef {import("./search.js").Search} Search
 * @typedef {import("./chips.js").Edit} Edit
 */

/** Everyday needs, each offered if the index has its keyword. */
const STARTERS = [
  ["get cash", "atm"],
  ["coffee", "cafe"],
  ["supermarket", "supermarket"],
  ["pharmacy", "pharmacy"],
  ["bakery", "bakery"],
  ["flowers", "florist"],
];
const MOST_STARTERS = 5;
const KEYWORDS_AT_FIRST = 2;
const KEYWORDS_SUGGESTED = 3;

export class NeedsPanel {
  #input = find("need", HTMLInputElement);
  /** @type {Need[]} */
  #needs = [];
  /** @type {Set<string>} The needs that show all their keywords. */
  #unfolded = new Set();
  /** @type {{number: number, element: HTMLElement} | undefined} The need whose times and order are being set. */
  #editor;
  #keywords;
  #changed;

  /**
   * @param {string[]} keywords The index's, commonest first.
   * @param {(needs: Need[]) => void} changed
   * @param {() => import("./api.js").Point | undefined} near
   */
  constructor(keywords, changed, near) {
    this.#changed = changed;
    this.#keywords = keywords.map(spaced);
    const everyday = STARTERS.filter(([, keyword]) => keywords.includes(keyword)).map(([text]) => text);
    const starters = (everyday.length > 0 ? everyday : this.#keywords).slice(0, MOST_STARTERS);
    /** @param {string} text */
    const starter = (text) => make("button", { className: "chip", onclick: () => this.#enter(text) }, text);
    find("examples", HTMLElement).append(...starters.map(starter));
    new Suggester(this.#input, {
      suggest: (text, signal) => this.#suggest({ text, near: near() }, signal),
      enter: (text) => this.#enter(text),
    });
    find("add", HTMLElement).onclick = () => this.#enter(this.#input.value.trim());
  }

  /** @param {Search} search */
  show(search) {
    this.#needs = search.query.needs;
    find("add-need", HTMLElement).hidden = this.#needs.length >= MOST_NEEDS;
    find("examples", HTMLElement).hidden = this.#needs.length > 0;
    const list = find("needs", HTMLElement);
    // Rows are kept, and an open editor within them, since a time field that is moved loses its cursor.
    if (this.#editor && this.#editor.number >= this.#needs.length) this.#closeEditor();
    while (list.children.length > this.#needs.length) list.lastElementChild?.remove();
    while (list.children.length < this.#needs.length) list.append(make("li", { className: "need" }, make("div", {})));
    [...list.children].forEach((row, number) => {
      refill(/** @type {HTMLElement} */ (row.firstElementChild), this.#summary(search, number), this.#input);
      if (this.#editor?.number === number) fillEditor(this.#editor.element, search, number, this.#edit(number));
    });
  }

  /**
   * @param {{text: string, near?: import("./api.js").Point}} request
   * @param {AbortSignal} signal
   */
  async #suggest(request, signal) {
    const kinds = this.#keywords.filter((keyword) => keyword.toLowerCase().startsWith(request.text.toLowerCase()));
    const stops = await suggestNames(request, (at) => this.#add({ ...needOf(""), at }), signal);
    return [
      ...[...new Set([request.text, ...kinds])].slice(0, KEYWORDS_SUGGESTED).map((title) => {
        return { title, detail: "Wherever is best", choose: () => this.#enter(title) };
      }),
      ...stops.map((stop) => ({ ...stop, title: `Stop at ${stop.title}` })),
    ];
  }

  /** @param {string} text */
  #enter(text) {
    const isLocation = /^(place|vertex):/.test(text) || "point" in parseLocation(text);
    if (isLocation) this.#add({ ...needOf(""), at: { ...NOWHERE, where: text } });
    else if (text && !this.#needs.some((need) => need.text === text)) this.#add(needOf(text));
    this.#input.value = "";
  }

  /** @param {Need} need */
  #add(need) {
    this.#input.value = "";
    this.#changed([...this.#needs, need]);
  }

  /**
   * @param {number} number
   * @returns {Edit}
   */
  #edit(number) {
    return (change) => this.#changed(this.#needs.map((need, at) => (at === number ? { ...need, ...change } : need)));
  }

  #closeEditor() {
    this.#editor?.element.remove();
    this.#editor = undefined;
  }

  /**
   * @param {Search} search
   * @param {number} number
   */
  #summary(search, number) {
    const [need, isEdited] = [this.#needs[number], this.#editor?.number === number];
    const isTimed = search.departure !== undefined;
    const chips = make(
      "div",
      { className: "chips" },
      make("strong", {}, sayNeed(need)),
      ...this.#meaning(search, number),
      ...orderChips(this.#needs, number, this.#edit(number)),
      isTimed && sayWindow(need) && make("span", { className: "chip order" }, sayWindow(need)),
    );
    const toggle = () => {
      this.#closeEditor();
      if (!isEdited) {
        this.#editor = { number, element: makeEditor(this.#edit(number)) };
        find("needs", HTMLElement).children[number].append(this.#editor.element);
      }
      this.show(search);
    };
    const remove = () => {
      this.#closeEditor();
      this.#changed(replaceNeed(this.#needs, number, []));
    };
    const more = { id: `more-${number}`, className: "more", ariaExpanded: `${isEdited}`, onclick: toggle };
    const label = isTimed ? `${search.minutesAt(number)} min` : "Order";
    return [
      chips,
      make("button", { ...more, hidden: !isTimed && this.#needs.length < 2, title: "Times and order" }, label),
      make("button", { className: "icon", ariaLabel: `Remove ${sayNeed(need)}`, onclick: remove }, "×"),
    ];
  }

  /**
   * @param {Search} search
   * @param {number} number
   */
  #meaning(search, number) {
    const [need, matches, edit] = [this.#needs[number], search.matches[number], this.#edit(number)];
    if (need.at.where) return [need.text ? keptChip(need, edit) : make("small", {}, "fixed stop")];
    if (!matches || matches.parts) return [];
    if (!matches.accepted) return suggestionChips(matches, edit);
    const isAsTyped = matches.accepted.every(({ keyword }) => spaced(keyword) === need.text.toLowerCase());
    const keywords = isAsTyped ? [] : keywordChips(need, number, matches, edit);
    const isFolded = !this.#unfolded.has(need.text) && keywords.length > KEYWORDS_AT_FIRST + 1;
    const folded = isFolded ? keywords.splice(KEYWORDS_AT_FIRST) : [];
    const unfold = () => {
      this.#unfolded.add(need.text);
      this.show(search);
    };
    // The button has the id of the first keyword that it hides, which so inherits its focus.
    const more = { id: folded.at(0)?.id, className: "chip", onclick: unfold };
    const conditions = conditionChips(need, number, matches, edit);
    return [...conditions, ...keywords, isFolded && make("button", more, `${folded.length} more`)];
  }
}

/** @param {Edit} edit */
function makeEditor(edit) {
  const minutes = make("input", { id: "minutes", type: "number", min: "0", max: `${MOST_MINUTES}` });
  minutes.onchange = () => edit({ minutes: minutes.valueAsNumber });
  const [earliest, latest] = ["earliest", "latest"].map((id) => {
    const field = make("input", { id, type: "time" });
    field.onchange = () => edit({ [id]: field.value });
    return field;
  });
  return make(
    "div",
    { className: "editor" },
    make("label", {}, "Minutes there", minutes),
    make("label", {}, "Not before", earliest),
    make("label", {}, "Not after", latest),
    make("div", { id: "ordering" }),
  );
}

/**
 * @param {HTMLElement} editor
 * @param {Search} search
 * @param {number} number
 * @param {Edit} edit
 */
function fillEditor(editor, search, number, edit) {
  const { needs } = search.query;
  fill(find("minutes", HTMLInputElement), `${search.minutesAt(number)}`);
  fill(find("earliest", HTMLInputElement), needs[number].earliest);
  fill(find("latest", HTMLInputElement), needs[number].latest);
  editor.querySelectorAll("label").forEach((label) => (label.hidden = search.departure === undefined));
  refill(find("ordering", HTMLElement), [orderMenu(needs, number, edit) || []].flat());
}
