// What the map shows of a search: its ends, its routes, and the stops of the selected one.

import { decodePolyline, project } from "./geo.js";
import { parseLocation } from "./query.js";
import { sayName, sayServed } from "./words.js";

/**
 * @typedef {import("./api.js").Route} Route
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {import("./map.js").Course} Course
 * @typedef {import("./markers.js").Marker} Marker
 */

/**
 * `focus` is what should be in view.
 * @param {import("./search.js").Search} search
 * @param {Route} [selected]
 * @param {number} [opened] The stop whose details are shown.
 * @returns {{courses: Course[], markers: Marker[], focus: Spot[]}}
 */
export function sketchTrip(search, selected, opened) {
  const { query, rival, optimal } = search;
  const [legs, stops] = [legsOf(selected), selected?.stops ?? []];
  /** @type {Marker[]} */
  const markers = [];
  /** @type {Spot[][]} From each pin to where the route meets the road. */
  const walks = [];
  /** @type {(marker: Omit<Marker, "spot">, point?: import("./api.js").Point, onRoad?: Spot) => void} */
  const mark = (marker, point, onRoad) => {
    const spot = point ? project(point) : onRoad;
    if (spot) markers.push({ ...marker, spot });
    if (spot && onRoad) walks.push([spot, onRoad]);
  };
  mark({ kind: "from", text: "Start" }, pointOf(query.from), legs.at(0)?.at(0));
  if (query.to.where && !query.roundTrip) mark({ kind: "to", text: "End" }, pointOf(query.to), legs.at(-1)?.at(-1));
  stops.forEach((stop, position) => {
    const time = stop.visits && search.region.clock?.sayTime(Date.parse(stop.visits[0].startTime));
    const detail = [time, sayServed(stop, query)].filter(Boolean).join(" · ");
    const words = { text: `${position + 1}`, name: sayName(stop, query), detail };
    const marker = { ...words, stop: position, isOpen: position === opened };
    mark({ kind: selected === rival ? "rival" : "stop", ...marker }, stop.place.point, legs[position].at(-1));
  });

  // KOR-SP's route is always seen against an optimal one.
  const chosen = selected === rival ? optimal.routes.at(0) : selected;
  /** @type {Course[]} */
  const courses = [
    { kind: "other", lines: optimal.routes.filter((route) => route !== chosen).flatMap(legsOf) },
    { kind: "walk", lines: walks },
    { kind: "chosen", lines: legsOf(chosen) },
    { kind: "rival", lines: legsOf(rival) },
  ];
  // An end that was found by name may be anywhere, whereas one that was clicked is in view.
  const isSought = !search.isComplete && (query.from.name || query.to.name);
  const route = courses.slice(1).flatMap(({ lines }) => lines.flat());
  return { courses, markers, focus: isSought ? markers.map(({ spot }) => spot) : route };
}

/** @param {Route} [route] */
function legsOf(route) {
  return route?.legs.map(({ polyline = "" }) => decodePolyline(polyline)) ?? [];
}

/** @param {import("./query.js").Site} site */
export function pointOf({ where, pin }) {
  const location = parseLocation(pin || where);
  return "point" in location ? location.point : undefined;
}
