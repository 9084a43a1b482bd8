// Ties the page together. The address holds the query: every control changes the address, and
// everything shown follows from it.

import { describeIndex, fetchOverview } from "./api.js";
import { find, make } from "./dom.js";
import { MapView } from "./map.js";
import { NeedsPanel } from "./needs.js";
import { ROUTE_COUNTS, formatPoint, formatQuery, parseQuery } from "./query.js";
import { showResults, showStatus } from "./results.js";
import { Search } from "./search.js";
import { sketchTrip } from "./trip.js";
import { sayCount, sayError } from "./words.js";

/**
 * @typedef {import("./api.js").Route} Route
 * @typedef {import("./query.js").Query} Query
 */

const ENDS = /** @type {const} */ (["from", "to"]);

class Explorer {
  #search = new Search(parseQuery(""));
  /** @type {Route | undefined} Unless the user selects one, it is the best. */
  #selected;
  /** @type {"from" | "to" | undefined} The end whose field was last entered. */
  #entered;
  #mapProblem = "";
  #unit;
  #needs;
  #map;

  /**
   * @param {import("./api.js").Index} index
   * @param {import("./api.js").Overview} overview
   */
  constructor({ placeCount = "0", shardCount, costUnit = "", attribution = "" }, { corners, keywords }) {
    this.#unit = costUnit;
    const counts = [sayCount(Number(placeCount), "place"), sayCount(shardCount, "shard")];
    find("about", HTMLElement).textContent = counts.join(" · ");
    find("attribution", HTMLElement).textContent = attribution;
    this.#needs = new NeedsPanel(keywords, (needs) => this.#change({ needs }));
    this.#map = corners && new MapView(corners, {
      pick: (point, end = this.#armed) => this.#change({ [end]: formatPoint(point) }),
      loaded: (error) => {
        this.#mapProblem = error ? `The streets did not load. ${sayError(error)}` : "";
        this.#showHint();
      },
    });
    if (!corners) {
      this.#mapProblem = "This index has no coordinates, so there is no map.";
      find("map", HTMLElement).hidden = find("zoom", HTMLElement).hidden = true;
      find("from", HTMLInputElement).placeholder = "A vertex id, or place:ID";
    }
    this.#listen();
    this.#ask();
  }

  /** The end that a click on the map sets. */
  get #armed() {
    const { from, roundTrip } = this.#search.query;
    return roundTrip ? "from" : this.#entered ?? (from ? "to" : "from");
  }

  #listen() {
    for (const end of ENDS) {
      const input = find(end, HTMLInputElement);
      input.onchange = () => this.#change({ [end]: input.value.trim() });
      input.onclick = () => {
        this.#entered = end;
        this.#showHint();
      };
      find(`clear-${end}`, HTMLElement).onclick = () => {
        this.#change({ [end]: "" });
        input.focus();
      };
    }
    const [roundTrip, compare] = ["round-trip", "compare"].map((id) => find(id, HTMLInputElement));
    roundTrip.onchange = () => this.#change({ roundTrip: roundTrip.checked });
    compare.onchange = () => this.#change({ compare: compare.checked });
    const k = find("k", HTMLSelectElement);
    k.append(...ROUTE_COUNTS.map((count) => make("option", { value: `${count}` }, `Top ${count}`)));
    k.onchange = () => this.#change({ k: Number(k.value) });
    addEventListener("hashchange", () => this.#ask());
  }

  /** @param {Partial<Query>} change */
  #change(change) {
    history.pushState(null, "", formatQuery({ ...this.#search.query, ...change }));
    this.#ask();
  }

  #ask() {
    const query = parseQuery(location.hash);
    this.#search = new Search(query, this.#search);
    this.#selected = this.#entered = undefined;
    for (const end of ENDS) {
      const isOff = end === "to" && query.roundTrip;
      Object.assign(find(end, HTMLInputElement), { value: isOff ? "Back at the start" : query[end], disabled: isOff });
      find(`clear-${end}`, HTMLButtonElement).disabled = isOff || !query[end];
    }
    find("round-trip", HTMLInputElement).checked = query.roundTrip;
    find("compare", HTMLInputElement).checked = query.compare;
    find("k", HTMLSelectElement).value = `${query.k}`;
    this.#needs.show(this.#search);
    this.#showRoutes();
    this.#search.run((part) => (part === "needs" ? this.#needs.show(this.#search) : this.#showRoutes()));
  }

  #showRoutes() {
    const [search, selected] = [this.#search, this.#selected ?? this.#search.optimal.routes.at(0)];
    /** @param {Route} route */
    const select = (route) => {
      this.#selected = route;
      this.#showRoutes();
    };
    showResults({ search, selected, unit: this.#unit, select });
    const { courses, markers, focus } = sketchTrip(search, selected);
    this.#map?.show(courses, markers);
    this.#map?.reveal(focus);
    this.#showHint();
  }

  #showHint() {
    const [armed, { query, optimal }] = [this.#armed, this.#search];
    const action = `Click the map to ${query[armed] ? "move" : "set"} the ${armed === "from" ? "start" : "end"}`;
    const isNeeded = this.#entered || !(this.#search.isComplete || optimal.error);
    const optional = armed === "to" && !this.#entered ? ", if there is one" : "";
    find("hint", HTMLElement).textContent = this.#mapProblem || (isNeeded ? action + optional : "");
    for (const end of ENDS) find(end, HTMLElement).classList.toggle("armed", Boolean(isNeeded) && end === armed);
  }
}

Promise.all([describeIndex(), fetchOverview()]).then(
  ([index, overview]) => new Explorer(index, overview),
  (error) => showStatus({ text: sayError(error), isProblem: true }),
);
