// The map under the routes, and its names over them.
//
// They are painted into pictures somewhat larger than the screen once the map comes to rest. While it
// moves only those pictures do, so a frame costs the same however many streets there are.

import { fetchView } from "./api.js";
import { decodePolyline, project, unproject } from "./geo.js";
import { paintGround } from "./ground.js";
import { paintNames } from "./lettering.js";

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {{kind: string, name: string, lines: Spot[][]}} Feature
 * @typedef {{lines: Spot[][][], places: {name: string, spot: Spot}[], features?: Feature[]}} Scenery
 */

const MARGIN_PIXELS = 200;
const MAX_DENSITY = 2;

export class Basemap {
  #pictures = { ground: document.createElement("canvas"), names: document.createElement("canvas") };
  /** @type {Camera | undefined} What the pictures show. */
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
      const { lines, places, features } = await fetchView({ ...sides, pixel: camera.metersPerPixel }, signal);
      this.#paint(camera, {
        lines: lines.map((polylines) => polylines.map(decodePolyline)),
        places: places.map(({ name, point }) => ({ name, spot: project(point) })),
        features: features?.map((feature) => ({ ...feature, lines: feature.lines.map(decodePolyline) })),
      });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   * @param {"ground" | "names"} layer
   */
  draw(context, camera, layer) {
    if (!this.#painted) return;
    const { box, scale, width, height } = this.#painted;
    const [{ x, y }, zoom] = [camera.toScreen({ x: box.left, y: box.top }), camera.scale / scale];
    context.drawImage(this.#pictures[layer], x, y, width * zoom, height * zoom);
  }

  /**
   * @param {Camera} camera
   * @param {Scenery} scenery
   */
  #paint(camera, scenery) {
    const density = Math.min(devicePixelRatio, MAX_DENSITY);
    paintGround(camera.prepare(this.#pictures.ground, density), camera, scenery);
    paintNames(camera.prepare(this.#pictures.names, density), camera, scenery);
    this.#painted = camera;
  }
}
