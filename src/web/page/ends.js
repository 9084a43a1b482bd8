// The fields for the start and the end.

import { find } from "./dom.js";
import { NOWHERE, formatPoint, parseLocation } from "./query.js";
import { Suggester, suggestNames } from "./suggest.js";

/**
 * @typedef {import("./query.js").Query} Query
 * @typedef {"from" | "to"} End
 * @typedef {object} Listener
 * @property {(change: Partial<Query>) => void} change
 * @property {(end: End) => void} enter A field was clicked, so the map is to set that end.
 * @property {() => import("./api.js").Point | undefined} near
 */

export const ENDS = /** @type {const} */ (["from", "to"]);
const LOCATING_MILLISECONDS = 20_000;

export class EndsPanel {
  #roundTrip = find("round-trip", HTMLInputElement);
  /** @type {Record<End, string>} What the fields show of the query. */
  #shown = { from: "", to: "" };
  #entering = new AbortController();
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    for (const end of ENDS) {
      const input = find(end, HTMLInputElement);
      new Suggester(input, {
        suggest: (text, signal) => this.#suggest(end, text, signal),
        enter: (text) => this.#enter(end, text),
      });
      input.onclick = () => listener.enter(end);
      input.onfocus = () => input.select();
      // What was typed but never chosen must not look as if it were in force.
      input.onblur = () => (input.value = this.#shown[end]);
      find(`clear-${end}`, HTMLElement).onclick = () => {
        listener.change({ [end]: NOWHERE });
        input.focus();
      };
    }
    this.#roundTrip.onchange = () => listener.change({ roundTrip: this.#roundTrip.checked });
    find("locate", HTMLElement).onclick = () => this.#locate();
  }

  /** @param {Query} query */
  show(query) {
    this.#entering.abort();
    for (const end of ENDS) {
      const [{ where, name }, isOff] = [query[end], end === "to" && query.roundTrip];
      this.#shown[end] = isOff ? "Back at the start" : name || where;
      Object.assign(find(end, HTMLInputElement), { value: this.#shown[end], disabled: isOff });
      find(`clear-${end}`, HTMLElement).hidden = isOff || !where;
    }
    this.#roundTrip.checked = query.roundTrip;
    complain("");
  }

  /**
   * @param {End} end
   * @param {string} text
   * @param {AbortSignal} signal
   */
  #suggest(end, text, signal) {
    const { near, change } = this.#listener;
    return suggestNames({ text, near: near() }, (site) => change({ [end]: site }), signal);
  }

  /**
   * Coordinates and ids stand for themselves, and other text for the name that fits it best.
   * @param {End} end
   * @param {string} text
   */
  async #enter(end, text) {
    if (text === this.#shown[end]) return;
    this.#entering.abort();
    const { signal } = (this.#entering = new AbortController());
    const isLiteral = /^\d*$|^(place|vertex):/.test(text) || "point" in parseLocation(text);
    const input = Object.assign(find(end, HTMLElement), { ariaBusy: "true" });
    const best = isLiteral ? undefined : (await this.#suggest(end, text, signal).catch(() => [])).at(0);
    input.ariaBusy = "false";
    if (signal.aborted) return;
    if (best) best.choose();
    else this.#listener.change({ [end]: { ...NOWHERE, where: text } });
  }

  #locate() {
    if (!isSecureContext) return complain("Browsers tell their location only to pages on HTTPS or on localhost.");
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => {
        const where = formatPoint({ lat: coords.latitude, lon: coords.longitude });
        this.#listener.change({ from: { ...NOWHERE, where, name: "My location" } });
      },
      ({ code, PERMISSION_DENIED }) => {
        const cause = code === PERMISSION_DENIED ? "may not tell this page" : "could not find out";
        complain(`Your browser ${cause} where you are. Type a street, or click the map.`);
      },
      { timeout: LOCATING_MILLISECONDS },
    );
  }
}

/** @param {string} text */
function complain(text) {
  find("location-problem", HTMLElement).textContent = text;
}
