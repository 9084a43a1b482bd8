// Which part of the world is on the screen.

import { clamp, worldMeters } from "./geo.js";

/**
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {import("./geo.js").Box} Box
 */

const MIN_SCALE = 2 ** 11;
const MAX_SCALE = 2 ** 28;
/** Fitting a tiny route stops short of the closest zoom, to leave some streets around it. */
const MAX_FITTED_SCALE = 2 ** 25;

/** Never changed: each move gives a new one. */
export class Camera {
  /**
   * @param {Spot} centre
   * @param {number} scale The pixels that the world's side takes.
   * @param {number} width
   * @param {number} height
   */
  constructor(centre, scale, width, height) {
    this.centre = { x: centre.x, y: clamp(centre.y, -0.25, 1.25) };
    this.scale = clamp(scale, MIN_SCALE, MAX_SCALE);
    this.width = width;
    this.height = height;
  }

  get middle() {
    return { x: this.width / 2, y: this.height / 2 };
  }

  get metersPerPixel() {
    return worldMeters(this.centre) / this.scale;
  }

  /** @returns {Box} */
  get box() {
    const [start, end] = [this.toWorld({ x: 0, y: 0 }), this.toWorld({ x: this.width, y: this.height })];
    return { left: start.x, top: start.y, right: end.x, bottom: end.y };
  }

  /** @param {Spot} spot */
  toScreen({ x, y }) {
    const { centre, scale } = this;
    return { x: (x - centre.x) * scale + this.width / 2, y: (y - centre.y) * scale + this.height / 2 };
  }

  /** @param {Spot} pixel */
  toWorld({ x, y }) {
    const { centre, scale } = this;
    return { x: centre.x + (x - this.width / 2) / scale, y: centre.y + (y - this.height / 2) / scale };
  }

  /**
   * Zoomed by `factor`, with what was under one pixel now under another.
   * @param {Spot} from
   * @param {Spot} to
   * @param {number} factor
   */
  moved(from, to, factor) {
    const held = new Camera(this.toWorld(from), this.scale * factor, this.width, this.height);
    const centre = held.toWorld({ x: this.width - to.x, y: this.height - to.y });
    return new Camera(centre, held.scale, this.width, this.height);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  resized(width, height) {
    return new Camera(this.centre, this.scale, width, height);
  }

  /**
   * @param {Box} box
   * @param {number} share How much of the screen's width or height the box is to take.
   */
  fitted({ left, top, right, bottom }, share) {
    const scale = Math.min((share * this.width) / (right - left), (share * this.height) / (bottom - top));
    const centre = { x: (left + right) / 2, y: (top + bottom) / 2 };
    return new Camera(centre, Math.min(scale, MAX_FITTED_SCALE) || MIN_SCALE, this.width, this.height);
  }

  /** @param {Box} box */
  contains({ left, top, right, bottom }) {
    const own = this.box;
    return own.left <= left && own.top <= top && own.right >= right && own.bottom >= bottom;
  }

  /**
   * Adds lines to the context's path. A canvas computes in single precision, which is too coarse for
   * world coordinates, so they are turned into pixels here.
   * @param {CanvasRenderingContext2D} context
   * @param {Spot[][]} lines
   */
  trace(context, lines) {
    context.beginPath();
    for (const line of lines) {
      line.forEach((spot, position) => {
        const { x, y } = this.toScreen(spot);
        if (position === 0) context.moveTo(x, y);
        else context.lineTo(x, y);
      });
    }
  }

  /**
   * Clears a canvas and sizes it to this view, to be drawn on in CSS pixels.
   * @param {HTMLCanvasElement} canvas
   * @param {number} density Device pixels to a CSS pixel.
   */
  prepare(canvas, density) {
    const [width, height] = [this.width, this.height].map((side) => Math.max(Math.round(side * density), 1));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.setTransform(density, 0, 0, density, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    context.lineCap = context.lineJoin = "round";
    return context;
  }
}
