// The list of routes, with the timeline of the selected one.

import { find, make, refill } from "./dom.js";
import { saveGpx } from "./gpx.js";
import { sayLongWait, sayMoment, sayStatus } from "./status.js";
import { timeline } from "./timeline.js";
import { sayCost, sayCount, sayDuration, sayError, sayLength, sayName } from "./words.js";

/**
 * @typedef {import("./api.js").Route} Route
 * @typedef {object} Listing
 * @property {import("./search.js").Search} search
 * @property {Route} [selected]
 * @property {number} [opened] The stop of the selected route whose details are shown.
 * @property {(route: Route) => void} select
 * @property {(stop?: number) => void} open
 * @property {(change: Partial<import("./query.js").Query>) => void} change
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
  const { routes } = search.optimal;
  showStatus(sayStatus(search));
  refill(find("advice", HTMLElement), routes.length > 0 ? advice(routes[0], listing) : []);
  refill(find("routes", HTMLElement), routes.map((route) => card(route, listing)));
  refill(find("comparison", HTMLElement), search.query.compare && routes.length > 0 ? [comparison(listing)] : []);
}

/**
 * Why the best route waits, and an offer to leave later if there is time to spare.
 * @param {Route} best
 * @param {Listing} listing
 */
function advice(best, { search, change }) {
  const [wait, arrival] = [sayLongWait(best, search), Date.parse(best.arrivalTime ?? "")];
  const spareSeconds = ((search.deadline ?? arrival) - arrival) / 1000;
  if (!wait && !(spareSeconds >= 60)) return [];
  const button = make("button", { id: "leave-later", className: "link" }, "Leave as late as possible");
  button.onclick = async () => {
    Object.assign(button, { disabled: true, ariaBusy: "true" });
    try {
      change({ leave: search.region.clock?.read(await search.latestDeparture(search.deadline ?? arrival)) });
    } catch (error) {
      Object.assign(button, { textContent: sayError(error), ariaBusy: "false" });
    }
  };
  return [make("p", {}, wait || `You have ${sayDuration(spareSeconds)} to spare.`, " ", button)];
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
  const { search, selected, select } = listing;
  const [isRival, isSelected, stops] = [route === search.rival, route === selected, route.stops ?? []];
  const meters = route.legs.reduce((sum, leg) => sum + (leg.lengthMeters ?? 0), 0);
  const arrival = Date.parse(route.arrivalTime ?? "");
  // Clocks drop the seconds, and the total must agree with them.
  const clockSeconds = 60 * Math.floor((route.cost ?? 0) / 60) || (route.cost ?? 0);
  const total = arrival ? sayDuration(clockSeconds) : sayCost(route.cost, search.region);
  const facts = [
    arrival ? `until ${sayMoment(arrival, search)}` : stops.length > 0 && sayCount(stops.length, "stop"),
    meters > 0 && sayLength(meters),
  ];
  const headline = make(
    "span",
    { className: "headline" },
    make("strong", {}, total),
    make("small", {}, facts.filter(Boolean).join(" · ")),
    isRival ? verdict(route, search.optimal.routes[0]) : proof(route),
  );
  const via = make("small", { className: "via" }, stops.map((stop) => sayName(stop, search.query)).join(" → "));
  const save = () => saveGpx(route, search.query, search.region.attribution);
  const id = isRival ? "rival" : `route-${route.rank}`;
  return make(
    isRival ? "div" : "li",
    { className: ["route", isRival && "rival", isSelected && "selected"].filter(Boolean).join(" ") },
    make("button", { id, ariaPressed: `${isSelected}`, onclick: () => select(route) }, headline, via),
    isSelected && timeline(route, listing),
    isSelected && meters > 0 && make("button", { id: "save", className: "link", onclick: save }, "Save as GPX"),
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
