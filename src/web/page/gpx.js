// A route as GPX 1.1. It is built as a document, so that no name can be taken for markup.

import { make } from "./dom.js";
import { decodePolyline, unproject } from "./geo.js";
import { sayName, sayServed } from "./words.js";

const NAMESPACE = "http://www.topografix.com/GPX/1/1";
/** The characters that XML 1.0 cannot hold, even escaped. */
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/**
 * A waypoint for each stop, and a track with a segment for each leg.
 * @param {import("./api.js").Route} route
 * @param {import("./query.js").Query} query
 * @param {string} attribution
 */
export function saveGpx({ rank, stops = [], legs }, query, attribution) {
  const xml = document.implementation.createDocument(NAMESPACE, "gpx");
  /** @type {(tag: string, children: Element[]) => Element} */
  const group = (tag, children) => {
    const element = xml.createElementNS(NAMESPACE, tag);
    children.forEach((child) => element.append(child));
    return element;
  };
  /** @type {(tag: string, text?: string) => Element[]} */
  const field = (tag, text) => {
    return text ? [Object.assign(group(tag, []), { textContent: text.replace(FORBIDDEN, "\ufffd") })] : [];
  };
  /** @type {(tag: string, point: import("./api.js").Point, children?: Element[]) => Element} */
  const located = (tag, { lat = 0, lon = 0 }, children = []) => {
    const element = group(tag, children);
    element.setAttribute("lat", lat.toFixed(6));
    element.setAttribute("lon", lon.toFixed(6));
    return element;
  };

  const waypoints = stops.flatMap((stop) => {
    const time = field("time", stop.visits?.[0].startTime);
    const fields = [...time, ...field("name", sayName(stop, query)), ...field("desc", sayServed(stop, query))];
    return stop.place.point ? located("wpt", stop.place.point, fields) : [];
  });
  const segments = legs.map(({ polyline = "" }) => {
    return group("trkseg", decodePolyline(polyline).map((spot) => located("trkpt", unproject(spot))));
  });
  const track = group("trk", [...field("name", `Route ${rank}`), ...segments]);
  xml.documentElement.setAttribute("version", "1.1");
  xml.documentElement.setAttribute("creator", "korsp");
  xml.documentElement.append(group("metadata", field("desc", attribution)), ...waypoints, track);

  const text = `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(xml)}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "application/gpx+xml" }));
  make("a", { href, download: `route-${rank}.gpx` }).click();
  URL.revokeObjectURL(href);
}
