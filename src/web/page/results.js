// The list of routes, with the stops of the selected one.

import { find, make, refill } from "./dom.js";
import { sayCost, sayCount, sayError, sayLength, sayName, sayServed, sayStatus } from "./words.js";

/**
 * @typedef {import("./api.js").Route} Route
 * @typedef {import("./search.js").Search} Search
 * @typedef {{search: Search, selected?: Route, unit: string, select: (route: Route) => void}} Listing
 */

/** @param {{text: string, isProblem?: boolean}} status */
export function showStatus({ text, isProblem = false }) {
  const status = find("status", HTMLElement);
  // A screen reader speaks again whenever the text is set.
  if (status.textContent !== text) status.textContent = text;
  status.classList.toggle("problem", isProblem);
}

/** @param {Listing} listing */
export function showResults(listing) {
  const { search } = listing;
  showStatus(sayStatus(search));
  refill(find("routes", HTMLElement), search.optimal.routes.map((route) => card(route, listing)));
  const isCompared = search.query.compare && search.optimal.routes.length > 0;
  refill(find("comparison", HTMLElement), isCompared ? [comparison(listing)] : []);
}

/** @param {Listing} listing */
function comparison(listing) {
  const { rival, korSp } = listing.search;
  if (rival) return card(rival, listing);
  if (korSp.error) return make("small", { className: "problem" }, `KOR-SP: ${sayError(korSp.error)}`);
  return make("small", {}, korSp.summary ? "KOR-SP found no route." : "KOR-SP is searching…");
}

/**
 * @param {Route} route
 * @param {Listing} listing
 */
function card(route, listing) {
  const { search, selected, unit, select } = listing;
  const [isRival, isSelected, stops] = [route === search.rival, route === selected, route.stops ?? []];
  const meters = route.legs.reduce((sum, leg) => sum + (leg.lengthMeters ?? 0), 0);
  const facts = [meters > 0 && sayLength(meters), stops.length > 0 && sayCount(stops.length, "stop")];
  const headline = make(
    "span",
    { className: "headline" },
    make("strong", {}, sayCost(route.cost, unit)),
    make("small", {}, facts.filter(Boolean).join(" · ")),
    isRival ? verdict(route, search.optimal.routes[0]) : proof(route),
  );
  const via = !isSelected && make("small", { className: "via" }, stops.map(({ place }) => sayName(place)).join(" → "));
  const id = isRival ? "rival" : `route-${route.rank}`;
  return make(
    isRival ? "div" : "li",
    { className: ["route", isRival && "rival", isSelected && "selected"].filter(Boolean).join(" ") },
    make("button", { id, ariaPressed: `${isSelected}`, onclick: () => select(route) }, headline, via),
    isSelected && itinerary(route, listing),
  );
}

/** @param {Route} route */
function proof({ proven, rank }) {
  const title = proven ? "No cheaper route exists, apart from those above." : "A cheaper route may exist.";
  const text = proven ? (rank === 1 ? "proven best" : "proven") : "unproven";
  return make("span", { className: proven ? "proof proven" : "proof", title }, text);
}

/**
 * @param {Route} rival
 * @param {Route} best
 */
function verdict({ cost = 0 }, { cost: least = 0 }) {
  const percent = Math.abs(100 * (cost / least - 1));
  const amount = percent < 1 ? "under 1% " : Number.isFinite(percent) ? `${Math.round(percent)}% ` : "";
  const text = cost === least ? "as good" : `${amount}${cost > least ? "worse" : "better"}`;
  return make("span", { className: "proof", title: "The greedy search of Wang et al. 2019" }, `KOR-SP: ${text}`);
}

/**
 * @param {Route} route
 * @param {Listing} listing
 */
function itinerary({ stops = [], legs }, { search, unit }) {
  const rows = legs.map(({ cost }, position) => {
    const stop = stops.at(position);
    const end = search.query.roundTrip ? "Back at the start" : "End";
    // Only its id tells one unnamed place from another.
    const detail = stop && [sayServed(stop, search), stop.place.name ? [] : stop.place.id].flat().join(" · ");
    return make(
      "li",
      {},
      make("span", { className: stop ? "number" : "number last" }, stop && `${position + 1}`),
      make("div", {}, stop ? sayName(stop.place) : end, make("small", {}, detail)),
      make("small", { className: "leg" }, `+ ${sayCost(cost, unit)}`),
    );
  });
  return make("ol", { className: "stops" }, ...rows);
}
