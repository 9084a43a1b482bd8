// Paints the names on the map, the most important first, wherever there is still room.

import { boxAround } from "./geo.js";

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {{font: string, colour: string, below: number}} Style A name shows below so many metres to a pixel.
 */

/** @type {Record<string, Style>} In the order in which they get room. */
const STYLES = {
  town: { font: "600 15px", colour: "#3d4350", below: Infinity },
  station: { font: "600 11px", colour: "#4a5a8a", below: 10 },
  district: { font: "500 13px", colour: "#7d7a86", below: 50 },
  river: { font: "italic 12px", colour: "#3f7ca3", below: 60 },
  mainStreet: { font: "11px", colour: "#5d5541", below: 9 },
  water: { font: "italic 11px", colour: "#3f7ca3", below: Infinity },
  park: { font: "italic 11px", colour: "#4d7a43", below: Infinity },
  wood: { font: "italic 11px", colour: "#4d7a43", below: Infinity },
  square: { font: "11px", colour: "#5f5c57", below: 3 },
  street: { font: "11px", colour: "#5f5c57", below: 4.5 },
  stream: { font: "italic 11px", colour: "#3f7ca3", below: 3 },
  path: { font: "10px", colour: "#75716a", below: 1.6 },
};
const PLACE_STYLE = { font: "10.5px", colour: "#8a6f55", below: 1.1 };
const AREA_KINDS = ["water", "park", "wood", "square"];
/** Room is booked in squares of this side. */
const CELL_PIXELS = 14;
const STEP_PIXELS = 8;
/** How far a street may stray from the straight line of its name. */
const BEND_PIXELS = 4;
const REPEAT_PIXELS = 320;
const MOST_LETTERS = 30;

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {import("./basemap.js").Scenery} scenery
 */
export function paintNames(context, camera, { features = [], places }) {
  const sheet = new Sheet(context, camera);
  for (const [kind, style] of Object.entries(STYLES).filter(([, { below }]) => camera.metersPerPixel < below)) {
    sheet.use(style);
    for (const { name, lines } of features.filter((feature) => feature.kind === kind && feature.name)) {
      const pixels = lines.flat().map((spot) => camera.toScreen(spot));
      if (AREA_KINDS.includes(kind)) sheet.writeWithin(name, pixels);
      else if (kind === "station") sheet.writeBeside(name, pixels[0], 4);
      else if (pixels.length === 1) sheet.write(name, pixels[0], 0);
      else sheet.writeAlong(name, pixels);
    }
  }
  if (camera.metersPerPixel >= PLACE_STYLE.below) return;
  sheet.use(PLACE_STYLE);
  for (const { name, spot } of places.filter((place) => place.name)) {
    const text = name.length > MOST_LETTERS ? `${name.slice(0, MOST_LETTERS - 1)}…` : name;
    sheet.writeBeside(text, camera.toScreen(spot), 2.5);
  }
}

class Sheet {
  /** @type {Set<string>} */
  #taken = new Set();
  /** @type {Map<string, Spot[]>} */
  #written = new Map();
  #family = getComputedStyle(document.body).fontFamily;
  #context;
  #camera;

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   */
  constructor(context, camera) {
    const halo = { strokeStyle: "rgb(255 255 255 / 90%)", lineWidth: 3 };
    this.#context = Object.assign(context, { textAlign: "center", textBaseline: "middle", ...halo });
    this.#camera = camera;
  }

  /** @param {Style} style */
  use({ font, colour }) {
    Object.assign(this.#context, { font: `${font} ${this.#family}`, fillStyle: colour });
  }

  /**
   * Whether there was room, with no namesake near.
   * @param {string} text
   * @param {Spot} centre
   * @param {number} angle
   */
  write(text, centre, angle) {
    const [context, namesakes] = [this.#context, this.#written.get(text) ?? []];
    if (namesakes.some((other) => distance(other, centre) < REPEAT_PIXELS)) return false;
    const [reach, cos, sin] = [context.measureText(text).width / 2 + 6, Math.cos(angle), Math.sin(angle)];
    const cells = [];
    for (let along = -reach; along <= reach; along += CELL_PIXELS / 2) {
      for (const across of [-7, 0, 7]) {
        const [x, y] = [centre.x + along * cos - across * sin, centre.y + along * sin + across * cos];
        cells.push(`${Math.floor(x / CELL_PIXELS)} ${Math.floor(y / CELL_PIXELS)}`);
      }
    }
    if (cells.some((cell) => this.#taken.has(cell))) return false;
    cells.forEach((cell) => this.#taken.add(cell));
    this.#written.set(text, [...namesakes, centre]);
    context.save();
    context.translate(centre.x, centre.y);
    context.rotate(angle);
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
    return true;
  }

  /**
   * With a dot.
   * @param {string} text
   * @param {Spot} spot
   * @param {number} radius
   */
  writeBeside(text, { x, y }, radius) {
    const context = this.#context;
    if (!this.write(text, { x: x + radius + 4 + context.measureText(text).width / 2, y }, 0)) return;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.stroke();
    context.fill();
  }

  /**
   * In the middle of an area that is about as wide as its name, or wider.
   * @param {string} text
   * @param {Spot[]} outline
   */
  writeWithin(text, outline) {
    const { left, top, right, bottom } = boxAround(outline);
    const fits = right - left > 0.7 * this.#context.measureText(text).width && bottom - top > 2 * CELL_PIXELS;
    if (fits) this.write(text, { x: (left + right) / 2, y: (top + bottom) / 2 }, 0);
  }

  /**
   * On the stretches of a line that are straight for the length of the name, from the middle outwards.
   * @param {string} text
   * @param {Spot[]} line
   */
  writeAlong(text, line) {
    const [steps, width] = [this.#paced(line), this.#context.measureText(text).width];
    const span = Math.ceil(width / STEP_PIXELS);
    const starts = [...steps.keys()].slice(0, Math.max(steps.length - span, 0));
    const offCentre = (/** @type {number} */ start) => Math.abs(2 * start + span - steps.length);
    for (const start of starts.sort((a, b) => offCentre(a) - offCentre(b))) {
      const [from, to] = [steps[start], steps[start + span]];
      const [dx, dy, length] = [to.x - from.x, to.y - from.y, distance(from, to)];
      /** @param {Spot} spot */
      const strays = ({ x, y }) => Math.abs((x - from.x) * dy - (y - from.y) * dx) > BEND_PIXELS * length;
      const hasGap = Math.abs(length - span * STEP_PIXELS) > STEP_PIXELS;
      if (hasGap || steps.slice(start, start + span).some(strays)) continue;
      this.write(text, { x: from.x + dx / 2, y: from.y + dy / 2 }, Math.atan(dy / dx));
    }
  }

  /**
   * Points at even steps along a line, where it is in the picture.
   * @param {Spot[]} line
   */
  #paced(line) {
    const [{ width, height }, steps] = [this.#camera, /** @type {Spot[]} */ ([])];
    let ahead = 0;
    for (let end = 1; end < line.length; end++) {
      const [from, to] = [line[end - 1], line[end]];
      const length = distance(from, to);
      for (; ahead < length; ahead += STEP_PIXELS) {
        const [x, y] = [from.x + ((to.x - from.x) * ahead) / length, from.y + ((to.y - from.y) * ahead) / length];
        if (x > 0 && y > 0 && x < width && y < height) steps.push({ x, y });
      }
      ahead -= length;
    }
    return steps;
  }
}

/** @type {(a: Spot, b: Spot) => number} */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
