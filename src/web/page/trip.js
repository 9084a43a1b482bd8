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
 * @returns {{courses: Course[], markers: Marker[], focus: Spot[]}}
 */
export function sketchTrip(search, selected) {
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
  if (query.to && !query.roundTrip) mark({ kind: "to", text: "End" }, pointOf(query.to), legs.at(-1)?.at(-1));
  stops.forEach((stop, position) => {
    const words = { text: `${position + 1}`, name: sayName(stop.place), detail: sayServed(stop, search) };
    mark({ kind: selected === rival ? "rival" : "stop", ...words }, stop.place.point, legs[position].at(-1));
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
  return { courses, markers, focus: courses.slice(1).flatMap(({ lines }) => lines.flat()) };
}

/** @param {Route} [route] */
function legsOf(route) {
  return route?.legs.map(({ polyline = "" }) => decodePolyline(polyline)) ?? [];
}

/** @param {string} text */
function pointOf(text) {
  const location = parseLocation(text);
  return "point" in location ? location.point : undefined;
}
