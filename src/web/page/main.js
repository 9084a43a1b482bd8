// Ties the page together. The address holds the query: every control changes the address, and
// everything shown follows from it.

import { describeIndex, fetchOverview, listKeywords } from "./api.js";
import { find, make } from "./dom.js";
import { ENDS, EndsPanel } from "./ends.js";
import { MapView } from "./map.js";
import { NeedsPanel } from "./needs.js";
import { NOWHERE, formatPoint, formatQuery, parseQuery } from "./query.js";
import { Region } from "./region.js";
import { showResults, showStatus } from "./results.js";
import { Search } from "./search.js";
import { SettingsPanel } from "./settings.js";
import { pointOf, sketchTrip } from "./trip.js";
import { capitalized, sayCount, sayError, sayNeed } from "./words.js";

/**
 * @typedef {import("./api.js").Route} Route
 * @typedef {import("./query.js").Query} Query
 */

class Explorer {
  #search;
  /** @type {Route | undefined} Unless the user selects one, it is the best. */
  #selected;
  /** @type {number | undefined} The stop of the selected route whose details are shown. */
  #opened;
  /** @type {"from" | "to" | undefined} The end whose field was last entered. */
  #entered;
  #mapProblem = "";
  #ends;
  #needs;
  #settings;
  #map;

  /**
   * @param {import("./api.js").Index} index
   * @param {import("./api.js").Overview} overview
   * @param {string[]} keywords
   */
  constructor(index, { corners }, keywords) {
    const region = new Region(index);
    this.#search = new Search(parseQuery(""), region);
    const { means } = region.profile;
    const facts = [capitalized(means), sayCount(Number(index.placeCount ?? 0), "place")];
    find("about", HTMLElement).textContent = facts.filter(Boolean).join(" · ");
    find("routes-title", HTMLElement).textContent = `Routes ${means}`.trim();
    find("attribution", HTMLElement).append(credit(region.attribution));

    /** @param {Partial<Query>} changes */
    const change = (changes) => this.#change(changes);
    /** @returns {import("./api.js").Point | undefined} */
    const near = () => pointOf(this.#search.query.from) ?? this.#map?.centre;
    this.#ends = new EndsPanel({ change, near, enter: (end) => this.#enter(end) });
    this.#needs = new NeedsPanel(keywords, (needs) => change({ needs }), near);
    this.#settings = new SettingsPanel(region, change);
    this.#map = corners && new MapView(corners, {
      pick: (point, end = this.#armed) => change({ [end]: { ...NOWHERE, where: formatPoint(point) } }),
      open: (stop) => this.#open(stop),
      loaded: (error) => {
        this.#mapProblem = error ? `The streets did not load. ${sayError(error)}` : "";
        this.#showHint();
      },
    });
    if (!corners) {
      this.#mapProblem = "This index has no coordinates, so there is no map.";
      for (const id of ["map", "zoom", "locate"]) find(id, HTMLElement).hidden = true;
      find("from", HTMLInputElement).placeholder = "A place, or a vertex id";
    }
    find("edit", HTMLElement).onclick = () => showOnPhone("form");
    addEventListener("hashchange", () => this.#ask());
    this.#ask();
    showOnPhone(this.#search.isComplete ? "routes" : "form");
  }

  /** The end that a click on the map sets. */
  get #armed() {
    const { from, roundTrip } = this.#search.query;
    return roundTrip ? "from" : this.#entered ?? (from.where ? "to" : "from");
  }

  /** @param {"from" | "to"} end */
  #enter(end) {
    this.#entered = end;
    this.#showHint();
  }

  /** @param {Partial<Query>} change */
  #change(change) {
    history.pushState(null, "", formatQuery({ ...this.#search.query, ...change }));
    this.#ask();
  }

  #ask() {
    const query = parseQuery(location.hash);
    this.#search = new Search(query, this.#search.region, this.#search);
    this.#selected = this.#opened = this.#entered = undefined;
    const errand = [query.from.name, ...query.needs.map(sayNeed), query.roundTrip ? "" : query.to.name];
    find("errand", HTMLElement).textContent = errand.filter(Boolean).join(" · ") || "From the start to the end";
    this.#ends.show(query);
    this.#settings.show(this.#search);
    this.#needs.show(this.#search);
    this.#showRoutes();
    this.#search.run((part) => (part === "needs" ? this.#showNeeds() : this.#showRoutes()));
  }

  #showNeeds() {
    const { query, needsApart } = this.#search;
    if (!needsApart) return this.#needs.show(this.#search);
    // The sentence leaves no step in the history, or going back would only take it apart again.
    history.replaceState(null, "", formatQuery({ ...query, needs: needsApart }));
    this.#ask();
  }

  /** @param {Route} route */
  #select(route) {
    this.#selected = route;
    this.#opened = undefined;
    showOnPhone("routes");
    this.#showRoutes();
  }

  /** @param {number} [stop] */
  #open(stop) {
    this.#opened = stop;
    showOnPhone("routes");
    this.#showRoutes({ isMapStill: true });
    document.getElementById(`stop-${stop}`)?.parentElement?.scrollIntoView({ block: "nearest" });
  }

  #showRoutes({ isMapStill = false } = {}) {
    const [search, opened] = [this.#search, this.#opened];
    const selected = this.#selected ?? search.optimal.routes.at(0);
    showResults({
      search,
      selected,
      opened,
      select: (route) => this.#select(route),
      open: (stop) => this.#open(stop),
      change: (change) => this.#change(change),
    });
    const { courses, markers, focus } = sketchTrip(search, selected, opened);
    this.#map?.show(courses, markers);
    if (!isMapStill) this.#map?.reveal(focus);
    this.#showHint();
  }

  #showHint() {
    const [armed, { query, optimal }] = [this.#armed, this.#search];
    const action = `Click the map to ${query[armed].where ? "move" : "set"} the ${armed === "from" ? "start" : "end"}`;
    const isNeeded = this.#entered || !(this.#search.isComplete || optimal.error);
    const optional = armed === "to" && !this.#entered ? ", if there is one" : "";
    find("hint", HTMLElement).textContent = this.#mapProblem || (isNeeded ? action + optional : "");
    for (const end of ENDS) find(end, HTMLElement).classList.toggle("armed", Boolean(isNeeded) && end === armed);
  }
}

/**
 * A credit that ends with an address in brackets becomes a link to it.
 * @param {string} attribution
 */
function credit(attribution) {
  const [, text, href] = /^(.+) \((https:\/\/\S+)\)$/.exec(attribution) ?? [];
  return href ? make("a", { href, target: "_blank" }, text) : attribution;
}

/**
 * A phone has room for one of the two. Below the form, it still shows the selected route.
 * @param {"form" | "routes"} part
 */
function showOnPhone(part) {
  document.body.dataset.part = part;
}

Promise.all([describeIndex(), fetchOverview(), listKeywords()]).then(
  ([index, overview, keywords]) => new Explorer(index, overview, keywords),
  (error) => showStatus({ text: sayError(error), isProblem: true }),
);
