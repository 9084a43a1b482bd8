// The streets and places under the routes.
//
// They are painted into a picture somewhat larger than the screen once the map comes to rest. While it
// moves only that picture does, so a frame costs the same however many streets there are.

import { fetchView } from "./api.js";
import { clamp, decodePolyline, overlap, project, unproject } from "./geo.js";

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {{lines: Spot[][][], places: {name: string, spot: Spot}[]}} Scenery
 */

/** Side streets, through roads and main roads: their width on the ground and at least on the screen. */
const ROADS = [
  { meters: 9, pixels: 0.7, fill: "#ffffff", edge: "#c8cdc4" },
  { meters: 12, pixels: 1.1, fill: "#ffffff", edge: "#b4b9b3" },
  { meters: 15, pixels: 1.8, fill: "#fdeebb", edge: "#d2bd85" },
];
const HAIRLINE_PIXELS = 0.12;
const MARGIN_PIXELS = 200;
const MAX_DENSITY = 2;
const DOTS_BELOW_METERS_PER_PIXEL = 8;
const NAMES_BELOW_METERS_PER_PIXEL = 1.6;

export class Basemap {
  #picture = document.createElement("canvas");
  /** @type {Camera | undefined} What the picture shows. */
  #painted;
  #loading = new AbortController();

  /**
   * Fetches and paints what is around a view. Does nothing more once it is called again.
   * @param {Camera} view
   */
  async load(view) {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    const camera = view.resized(view.width + 2 * MARGIN_PIXELS, view.height + 2 * MARGIN_PIXELS);
    const { left, top, right, bottom } = camera.box;
    const { lat: south, lon: west } = unproject({ x: left, y: bottom });
    const { lat: north, lon: east } = unproject({ x: right, y: top });
    const sides = right - left < 1 ? { south, west, north, east } : { south, west: -180, north, east: 180 };
    try {
      const { lines, places } = await fetchView(sides, signal);
      this.#paint(camera, {
        lines: lines.map((polylines) => polylines.map(decodePolyline)),
        places: places.map(({ name, point }) => ({ name, spot: project(point) })),
      });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   */
  draw(context, camera) {
    if (!this.#painted) return;
    const { box, scale, width, height } = this.#painted;
    const { x, y } = camera.toScreen({ x: box.left, y: box.top });
    context.drawImage(this.#picture, x, y, (width * camera.scale) / scale, (height * camera.scale) / scale);
  }

  /**
   * @param {Camera} camera
   * @param {Scenery} scenery
   */
  #paint(camera, { lines, places }) {
    const context = camera.prepare(this.#picture, Math.min(devicePixelRatio, MAX_DENSITY));
    const { metersPerPixel } = camera;
    const widths = ROADS.map(({ meters, pixels }) => clamp(meters / metersPerPixel, pixels, meters));
    // A graph that is no road network, with edges all across each other, would paint the map solid.
    const ink = lines.reduce((sum, roads, road) => sum + widths[road] * pixelLength(roads, camera), 0);
    if (ink > 2 * camera.width * camera.height) widths.fill(HAIRLINE_PIXELS);
    /** @type {(road: number, width: number, colour: string) => void} */
    const stroke = (road, width, colour) => {
      camera.trace(context, lines[road]);
      Object.assign(context, { lineWidth: width, strokeStyle: colour }).stroke();
    };
    // All edges go under all fills, so that roads run into each other. A thin road is only its edge.
    const isWide = widths.map((width) => width >= 1.3);
    ROADS.forEach(({ edge }, road) => stroke(road, widths[road] + (isWide[road] ? 1.4 : 0), edge));
    ROADS.forEach(({ fill }, road) => isWide[road] && stroke(road, widths[road], fill));
    if (metersPerPixel < DOTS_BELOW_METERS_PER_PIXEL) paintPlaces(context, camera, places);
    this.#painted = camera;
  }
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

/**
 * A dot for each place and, close up, the names that there is room for.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Scenery["places"]} places
 */
function paintPlaces(context, camera, places) {
  const isClose = camera.metersPerPixel < NAMES_BELOW_METERS_PER_PIXEL;
  const shown = places.map(({ name, spot }) => ({ name, ...camera.toScreen(spot) }));
  context.fillStyle = "#a8a294";
  for (const { x, y } of shown) {
    context.beginPath();
    context.arc(x, y, isClose ? 2.5 : 1.7, 0, 2 * Math.PI);
    context.fill();
  }
  if (!isClose) return;
  const font = `11px ${getComputedStyle(document.body).fontFamily}`;
  Object.assign(context, { font, fillStyle: "#716c60", strokeStyle: "#f4f5f1", lineWidth: 3 });
  /** @type {import("./geo.js").Box[]} */
  const taken = [];
  for (const { name, x, y } of shown.filter((place) => place.name)) {
    const text = name.length > 26 ? `${name.slice(0, 25)}…` : name;
    const box = { left: x - 14, top: y - 14, right: x + 20 + context.measureText(text).width, bottom: y + 14 };
    if (taken.some((other) => overlap(box, other) > 0)) continue;
    taken.push(box);
    context.strokeText(text, x + 6, y + 4);
    context.fillText(text, x + 6, y + 4);
  }
}
