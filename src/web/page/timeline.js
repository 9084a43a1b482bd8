// One route from its start to its end: legs, waits and stops, with their times if it has any.

import { MINUTE } from "./clock.js";
import { make } from "./dom.js";
import { NOWHERE } from "./query.js";
import { sayMoment, waitsAt } from "./status.js";
import { sayCost, sayDuration, sayLength, sayName, sayServed } from "./words.js";

/**
 * @typedef {import("./api.js").Stop} Stop
 * @typedef {import("./dom.js").Child} Child
 * @typedef {import("./results.js").Listing} Listing
 * @typedef {import("./search.js").Search} Search
 */

/** A place that closes within this of a visit's end is pointed out. */
const SOON = 30 * MINUTE;

/**
 * @param {import("./api.js").Route} route
 * @param {Listing} listing
 */
export function timeline({ stops = [], legs, arrivalTime = "" }, listing) {
  const { search } = listing;
  const { from, to, roundTrip } = search.query;
  const end = roundTrip ? "Back at the start" : to.name || "End";
  const stopping = search.stopMinutes >= 1 && `${sayDuration(60 * search.stopMinutes)} ${search.region.profile.toStop}`;
  const rows = legs.flatMap((leg, position) => {
    const stop = stops.at(position);
    const length = leg.lengthMeters && sayLength(leg.lengthMeters);
    const travel = [sayCost(leg.cost, search.region), length, stop && stopping];
    return [
      row("leg", undefined, search, undefined, make("small", {}, travel.filter(Boolean).join(" · "))),
      ...(stop ? stopRows(stop, position, listing) : [row("end", Date.parse(arrivalTime), search, "", end)]),
    ];
  });
  const className = search.departure === undefined ? "timeline" : "timeline timed";
  return make("ol", { className }, row("start", search.departure, search, "", from.name || "Start"), ...rows);
}

/**
 * @param {string} className
 * @param {number | undefined} moment
 * @param {Search} search
 * @param {string | undefined} dot Its text. Unset for no dot.
 * @param {...Child} content
 */
function row(className, moment, { region: { clock }, departure = 0 }, dot, ...content) {
  const time = moment && clock ? [clock.sayTime(moment), make("small", {}, clock.sayDay(moment, departure))] : [];
  const rail = make("span", { className: "rail" }, dot !== undefined && make("span", { className: "dot" }, dot));
  return make("li", { className }, make("time", {}, ...time), rail, make("div", {}, ...content));
}

/**
 * @param {Stop} stop
 * @param {number} position
 * @param {Listing} listing
 */
function stopRows(stop, position, listing) {
  const { search, opened, open } = listing;
  const [isOpen, visits, address] = [position === opened, stop.visits ?? [], stop.place.attributes?.address];
  const [start, end] = [visits.at(0)?.startTime, visits.at(-1)?.endTime].map((time) => Date.parse(time ?? ""));
  const stay = visits.length > 0 && sayDuration((end - start) / 1000);
  const heading = make(
    "button",
    { id: `stop-${position}`, ariaExpanded: `${isOpen}`, onclick: () => open(isOpen ? undefined : position) },
    make("strong", {}, sayName(stop, search.query)),
    make("small", {}, [sayServed(stop, search.query), stay].filter(Boolean).join(" · ")),
    address && make("small", { className: "address" }, address),
    hoursTags(stop, end, search),
  );
  const waits = waitsAt(stop, search).map(({ seconds, until, isForOpening }) => {
    const text = `Wait ${sayDuration(seconds)}, ${isForOpening ? "opens" : "due"} at ${sayMoment(until, search)}`;
    return row("wait", undefined, search, undefined, make("small", {}, text));
  });
  return [...waits, row("stop", start, search, `${position + 1}`, heading, isOpen && details(stop, listing))];
}

/**
 * @param {Stop} stop
 * @param {number} end When its last visit ends.
 * @param {Search} search
 */
function hoursTags({ closingTime, hoursAssumed }, end, search) {
  const closing = Date.parse(closingTime ?? "");
  const className = closing - end < SOON ? "tag soon" : "tag";
  const isMidnight = closingTime && search.region.clock?.sayTime(closing) === "00:00";
  const title = "The map has no opening hours for this place.";
  return make(
    "span",
    { className: "tags" },
    closingTime && make("span", { className }, `closes ${isMidnight ? "at midnight" : sayMoment(closing, search)}`),
    hoursAssumed && make("span", { className: "tag assumed", title }, "hours assumed"),
  );
}

/**
 * @param {Stop} stop
 * @param {Listing} listing
 */
function details(stop, { search: { query }, change }) {
  const [{ id, attributes = {} }, name] = [stop.place, sayName(stop, query)];
  const chosen = stop.needs.filter((need) => query.needs[need].text);
  /** @param {import("./query.js").Site} at */
  const needsAt = (at) => query.needs.map((need, number) => (chosen.includes(number) ? { ...need, at } : need));
  const isKept = chosen.every((need) => query.needs[need].at.where);
  const keep = () => change({ needs: needsAt(isKept ? NOWHERE : { where: `place:${id}`, name, pin: "" }) });
  const avoid = () => change({ needs: needsAt(NOWHERE), avoided: [...query.avoided, { id, name }] });
  const actions = [
    // Avoiding the place of a fixed stop would leave no route.
    chosen.length === stop.needs.length && make("button", { id: "avoid", onclick: avoid }, "Not this one"),
    chosen.length > 0 && make("button", { id: "keep", ariaPressed: `${isKept}`, onclick: keep }, "Keep this one"),
  ];
  const hours = attributes.opening_hours?.replace(/^24\/7$/, "Always open") ?? "No opening hours on the map";
  return make(
    "div",
    { className: "details" },
    make("p", { className: "hours" }, hours.replaceAll(/\s*;\s*/g, "\n")),
    make("p", {}, attributes.phone),
    make("p", { className: "actions" }, ...actions),
  );
}
