// Paints the ground: fields, woods and water, then railways and streets.

import { clamp } from "./geo.js";

/**
 * @typedef {import("./basemap.js").Scenery} Scenery
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {{meters: number, pixels: number, fill: string, edge: string}} Pen How wide a road is on the ground,
 *   and at least on the screen.
 */

const WATER = "#a9d3ec";
/** From the bottom up. */
const AREAS = { field: "#e4edd3", wood: "#bfdcb0", park: "#cfe8bd", square: "#e9e5de", water: WATER };
/** The width on the ground and at least on the screen, and the colour. */
const LINES = /** @type {const} */ ({
  coast: [0, 1, WATER],
  stream: [2, 0.9, WATER],
  river: [10, 2, WATER],
  tram: [0.8, 0.6, "#b9b3c2"],
  railway: [1.6, 0.9, "#a3a5ad"],
});
/** @type {Record<string, Pen>} */
const PENS = {
  path: { meters: 1.8, pixels: 0.5, fill: "#ffffff", edge: "#d6d1c7" },
  street: { meters: 8, pixels: 0.7, fill: "#ffffff", edge: "#d1ccc2" },
  through: { meters: 11, pixels: 1.1, fill: "#ffffff", edge: "#bdb8ae" },
  mainStreet: { meters: 13, pixels: 2, fill: "#fdeebb", edge: "#dcc78f" },
  highway: { meters: 16, pixels: 2.6, fill: "#f9cf94", edge: "#d9a866" },
};
const HAIRLINE_PIXELS = 0.12;
const PATHS_BELOW_METERS_PER_PIXEL = 7;

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Scenery} scenery
 */
export function paintGround(context, camera, { lines, features }) {
  /** @param {string} kind */
  const ofKind = (kind) => features?.filter((feature) => feature.kind === kind) ?? [];
  /** @param {string} kind */
  const linesOf = (kind) => ofKind(kind).flatMap((feature) => feature.lines);
  for (const [kind, fillStyle] of Object.entries(AREAS)) {
    for (const area of ofKind(kind)) {
      camera.trace(context, area.lines);
      Object.assign(context, { fillStyle }).fill("evenodd");
    }
  }
  for (const [kind, [meters, pixels, strokeStyle]] of Object.entries(LINES)) {
    camera.trace(context, linesOf(kind));
    Object.assign(context, { lineWidth: Math.max(meters / camera.metersPerPixel, pixels), strokeStyle }).stroke();
  }
  // With scenery the classes of roads are known, and the network only adds its paths and driveways.
  // Without, the network's own order of importance has to stand in.
  const paths = camera.metersPerPixel < PATHS_BELOW_METERS_PER_PIXEL ? lines.flat() : [];
  const roads = features
    ? { path: paths, street: linesOf("street"), mainStreet: linesOf("mainStreet"), highway: linesOf("highway") }
    : { street: lines[0], through: lines[1], mainStreet: lines[2] };
  paintRoads(context, camera, Object.entries(roads).map(([kind, lines]) => ({ ...PENS[kind], lines })));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {(Pen & {lines: Spot[][]})[]} roads The least important first.
 */
function paintRoads(context, camera, roads) {
  const widths = roads.map(({ meters, pixels }) => clamp(meters / camera.metersPerPixel, pixels, 2 * meters));
  // A graph that is no road network, with edges all across each other, would paint the map solid.
  const ink = roads.reduce((sum, { lines }, road) => sum + widths[road] * pixelLength(lines, camera), 0);
  if (ink > 2 * camera.width * camera.height) widths.fill(HAIRLINE_PIXELS);
  /** @type {(road: number, lineWidth: number, strokeStyle: string) => void} */
  const stroke = (road, lineWidth, strokeStyle) => {
    camera.trace(context, roads[road].lines);
    Object.assign(context, { lineWidth, strokeStyle }).stroke();
  };
  // All edges go under all fills, so that roads run into each other. A thin road is only its edge.
  const isWide = widths.map((width) => width >= 1.3);
  roads.forEach(({ edge }, road) => stroke(road, widths[road] + (isWide[road] ? 1.4 : 0), edge));
  roads.forEach(({ fill }, road) => isWide[road] && stroke(road, widths[road], fill));
}

/**
 * Roughly, as no segment counts for more than would fit in the picture.
 * @param {Spot[][]} lines
 * @param {Camera} camera
 */
function pixelLength(lines, { scale, width }) {
  let pixels = 0;
  for (const line of lines) {
    for (let end = 1; end < line.length; end++) {
      pixels += Math.min(scale * Math.hypot(line[end].x - line[end - 1].x, line[end].y - line[end - 1].y), width);
    }
  }
  return pixels;
}
