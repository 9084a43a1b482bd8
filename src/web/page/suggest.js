// A text field that suggests what could be meant while it is typed in.

import { searchNames } from "./api.js";
import { make } from "./dom.js";
import { siteOf } from "./query.js";
import { sayKind } from "./words.js";

/**
 * @typedef {{title: string, detail: string, choose: () => void}} Suggestion
 * @typedef {object} Source
 * @property {(text: string, signal: AbortSignal) => Promise<Suggestion[]>} suggest
 * @property {(text: string) => void} enter Enter was pressed with no suggestion marked.
 */

const PAUSE_MILLISECONDS = 80;
const MOST_NAMES = 6;

export class Suggester {
  #list = make("ul", { className: "suggestions", hidden: true });
  /** @type {Suggestion[]} */
  #suggestions = [];
  /** None is marked at -1. */
  #marked = -1;
  #asking = new AbortController();
  #pause = 0;
  #input;
  #source;

  /**
   * @param {HTMLInputElement} input
   * @param {Source} source
   */
  constructor(input, source) {
    this.#input = input;
    this.#source = source;
    this.#list.id = `${input.id}-suggestions`;
    this.#list.setAttribute("role", "listbox");
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-controls", this.#list.id);
    Object.assign(input, { autocomplete: "off", spellcheck: false, ariaAutoComplete: "list", ariaExpanded: "false" });
    input.after(this.#list);
    input.addEventListener("input", () => this.#askSoon());
    input.addEventListener("keydown", (event) => this.#press(event));
    input.addEventListener("blur", () => this.#close());
    // Otherwise the field would lose its focus, and the list close, before the click.
    this.#list.onmousedown = (event) => event.preventDefault();
  }

  #askSoon() {
    this.#stopAsking();
    this.#marked = -1;
    const [text, { signal }] = [this.#input.value.trim(), this.#asking];
    this.#pause = setTimeout(async () => {
      // Suggestions are a convenience. If the server is in trouble, the search will say so.
      const suggestions = text ? await this.#source.suggest(text, signal).catch(() => []) : [];
      if (!signal.aborted) this.#show(suggestions, -1);
    }, PAUSE_MILLISECONDS);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const count = this.#suggestions.length;
    if (event.isComposing) return;
    if (event.key === "Enter") {
      const marked = this.#suggestions[this.#marked];
      this.#close();
      if (marked) marked.choose();
      else this.#source.enter(this.#input.value.trim());
    } else if (event.key === "Escape") {
      this.#close();
    } else if (count > 0 && ["ArrowDown", "ArrowUp"].includes(event.key)) {
      event.preventDefault();
      const next = event.key === "ArrowDown" ? this.#marked + 1 : Math.max(this.#marked, 0) + count - 1;
      this.#show(this.#suggestions, next % count);
    }
  }

  #stopAsking() {
    clearTimeout(this.#pause);
    this.#asking.abort();
    this.#asking = new AbortController();
  }

  #close() {
    this.#stopAsking();
    this.#show([], -1);
  }

  /**
   * @param {Suggestion[]} suggestions
   * @param {number} marked
   */
  #show(suggestions, marked) {
    this.#suggestions = suggestions;
    this.#marked = marked;
    const options = suggestions.map(({ title, detail, choose }, position) => {
      const onclick = () => {
        this.#close();
        choose();
      };
      const properties = { id: `${this.#list.id}-${position}`, ariaSelected: `${position === marked}`, onclick };
      const option = make("li", properties, make("span", {}, title), make("small", {}, detail));
      option.setAttribute("role", "option");
      return option;
    });
    this.#list.replaceChildren(...options);
    this.#list.hidden = options.length === 0;
    this.#input.ariaExpanded = `${options.length > 0}`;
    this.#input.setAttribute("aria-activedescendant", options[marked]?.id ?? "");
  }
}

/**
 * The places, streets and addresses that a text could name.
 * @param {{text: string, near?: import("./api.js").Point}} request
 * @param {(site: import("./query.js").Site) => void} choose
 * @param {AbortSignal} signal
 * @returns {Promise<Suggestion[]>}
 */
export async function suggestNames(request, choose, signal) {
  const matches = await searchNames({ ...request, k: MOST_NAMES }, signal);
  return matches.map((match) => {
    const detail = [sayKind(match), match.vicinity].filter(Boolean).join(" · ");
    return { title: match.name, detail, choose: () => choose(siteOf(match)) };
  });
}
