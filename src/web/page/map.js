// The map: routes and markers over the streets, and moving about it.

import { Basemap } from "./basemap.js";
import { Camera } from "./camera.js";
import { find } from "./dom.js";
import { boxAround, centreWorldOn, project, unproject } from "./geo.js";
import { listenForGestures } from "./gestures.js";
import { Markers } from "./markers.js";
import { sayLength } from "./words.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {{kind: keyof typeof STROKES, lines: Spot[][]}} Course
 * @typedef {object} Listener
 * @property {(point: Point, end?: "from" | "to") => void} pick A click, or the pin of an end was dropped.
 * @property {(stop: number) => void} open A click on a stop.
 * @property {(error?: unknown) => void} loaded The streets have arrived, or failed to.
 */

/** Each kind of course as strokes from the bottom up: width, colour and dashes. */
const STROKES = /** @type {const} */ ({
  other: [[4, "#9db0e8", []]],
  chosen: [[9, "#ffffff", []], [5.5, "#2451d6", []]],
  rival: [[3.5, "#e2620f", [5, 8]]],
  walk: [[2, "#18212f", [1, 5]]],
});
const REST_MILLISECONDS = 120;
const SCALE_BAR_PIXELS = 110;
const MOST_SAMPLES = 400;

export class MapView {
  #element = find("map", HTMLElement);
  #basemap = new Basemap();
  #markers = new Markers();
  #camera = new Camera({ x: 0.5, y: 0.5 }, 0, this.#element.clientWidth, this.#element.clientHeight);
  /** @type {Course[]} */
  #courses = [];
  #listener;
  #frame = 0;
  #rest = 0;

  /**
   * @param {Point[]} corners The south-west and north-east of the network.
   * @param {Listener} listener
   */
  constructor(corners, listener) {
    this.#listener = listener;
    const [west, east] = corners.map(({ lon = 0 }) => lon);
    centreWorldOn({ lon: west + ((east - west + 360) % 360) / 2 });
    const showAll = () => this.#look(this.#camera.fitted(boxAround(corners.map(project)), 0.92));
    /** @param {number} factor */
    const zoom = (factor) => this.#look(this.#camera.moved(this.#camera.middle, this.#camera.middle, factor));
    find("zoom-in", HTMLElement).onclick = () => zoom(2);
    find("zoom-out", HTMLElement).onclick = () => zoom(0.5);
    find("zoom-all", HTMLElement).onclick = showAll;
    listenForGestures(this.#element, {
      move: (from, to, factor) => this.#look(this.#camera.moved(from, to, factor)),
      pick: (pixel) => listener.pick(unproject(this.#camera.toWorld(pixel))),
      open: listener.open,
      drag: (pin, by, dropped) => this.#dragPin(pin === "from" ? "from" : "to", by, dropped),
    });
    const resize = () => this.#look(this.#camera.resized(this.#element.clientWidth, this.#element.clientHeight));
    new ResizeObserver(resize).observe(this.#element);
    showAll();
  }

  get centre() {
    return unproject(this.#camera.centre);
  }

  /**
   * @param {Course[]} courses From the bottom up.
   * @param {import("./markers.js").Marker[]} markers
   */
  show(courses, markers) {
    this.#courses = courses;
    this.#markers.show(markers);
    this.#draw();
  }

  /**
   * Brings spots into view, unless they are there and large enough to make out.
   * @param {Spot[]} spots
   */
  reveal(spots) {
    if (spots.length === 0) return;
    const box = boxAround(spots);
    const fitted = this.#camera.fitted(box, 0.7);
    const inner = this.#camera.resized(this.#camera.width - 60, this.#camera.height - 80);
    if (!inner.contains(box) || fitted.scale > 1.6 * this.#camera.scale) this.#look(fitted);
  }

  /**
   * @param {"from" | "to"} end
   * @param {Spot} by
   * @param {boolean} dropped
   */
  #dragPin(end, by, dropped) {
    const marker = this.#markers.ofKind(end);
    if (!marker) return;
    marker.spot = { x: marker.spot.x + by.x / this.#camera.scale, y: marker.spot.y + by.y / this.#camera.scale };
    if (dropped) this.#listener.pick(unproject(marker.spot), end);
    else this.#drawSoon();
  }

  /** @param {Camera} camera */
  #look(camera) {
    this.#camera = camera;
    this.#element.ariaBusy = "true";
    this.#drawSoon();
    clearTimeout(this.#rest);
    this.#rest = setTimeout(async () => {
      await this.#basemap.load(camera).then(() => this.#listener.loaded(), this.#listener.loaded);
      this.#draw();
      if (camera === this.#camera) this.#element.ariaBusy = "false";
    }, REST_MILLISECONDS);
  }

  #drawSoon() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #draw() {
    const camera = this.#camera;
    const context = camera.prepare(find("canvas", HTMLCanvasElement), devicePixelRatio);
    this.#basemap.draw(context, camera, "ground");
    for (const { kind, lines } of this.#courses) {
      camera.trace(context, lines);
      for (const [lineWidth, strokeStyle, dashes] of STROKES[kind]) {
        context.setLineDash([...dashes]);
        Object.assign(context, { lineWidth, strokeStyle }).stroke();
      }
    }
    this.#basemap.draw(context, camera, "names");
    const route = this.#courses.filter(({ kind }) => kind !== "other").flatMap(({ lines }) => lines.flat());
    const samples = route.filter((_, position) => position % Math.ceil(route.length / MOST_SAMPLES) === 0);
    this.#markers.place(camera, samples.map((spot) => camera.toScreen(spot)));

    const most = SCALE_BAR_PIXELS * camera.metersPerPixel;
    const unit = 10 ** Math.floor(Math.log10(most));
    const meters = unit * ([5, 2].find((multiple) => multiple * unit <= most) ?? 1);
    const bar = find("scale", HTMLElement);
    bar.textContent = sayLength(meters);
    bar.style.width = `${meters / camera.metersPerPixel}px`;
  }
}
