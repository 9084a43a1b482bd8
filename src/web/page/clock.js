// The clocks of the map, which need not be those of the browser. A moment is in milliseconds since 1970.

export const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

export class Clock {
  #format;

  /** @param {string} zone */
  constructor(zone) {
    this.zone = zone;
    const digits = /** @type {const} */ ("2-digit");
    const parts = { month: digits, day: digits, hour: digits, minute: digits };
    this.#format = new Intl.DateTimeFormat("en", { timeZone: zone, hourCycle: "h23", year: "numeric", ...parts });
  }

  /** Whether the browser's own clock shows another time. */
  get isForeign() {
    const now = Date.now();
    return Math.abs(Date.parse(this.read(now)) - now) > MINUTE;
  }

  /**
   * What the clocks show, as "2027-03-01T17:40".
   * @param {number} moment
   */
  read(moment) {
    const parts = Object.fromEntries(this.#format.formatToParts(moment).map(({ type, value }) => [type, value]));
    return `${parts.year}-${parts.month}-${parts.day}T${parts.hour}:${parts.minute}`;
  }

  /**
   * When the clocks show a reading. Of one that they repeat it is the first, and one that they skip is taken
   * as if they had not changed.
   * @param {string} reading
   */
  momentOf(reading) {
    const asIfUtc = Date.parse(`${reading}Z`);
    /** @param {number} near */
    const withOffsetOf = (near) => asIfUtc - (Date.parse(`${this.read(near)}Z`) - near);
    const candidates = [asIfUtc - DAY, asIfUtc + DAY].map(withOffsetOf);
    return candidates.find((moment) => this.read(moment) === reading) ?? candidates[0];
  }

  /**
   * The first moment from `onwards` at which the clocks show a time of day.
   * @param {string} time
   * @param {number} onwards
   */
  next(time, onwards) {
    const today = this.#onDay(time, onwards, 0);
    return today < onwards ? this.#onDay(time, onwards, 1) : today;
  }

  /**
   * The first window between two times of day that is not over at the departure. Either time may be empty.
   * @param {{earliest: string, latest: string}} times
   * @param {number} departure
   * @returns {{opens?: number, ends?: number}}
   */
  window({ earliest, latest }, departure) {
    const ends = latest ? this.next(latest, departure) : undefined;
    if (!earliest) return { ends };
    if (ends !== undefined) return { opens: this.#onDay(earliest, ends, earliest > latest ? -1 : 0), ends };
    // "Not before nine" is already met at ten, but late in the evening it means tomorrow.
    const isLongPast = this.#onDay(earliest, departure, 0) < departure - 12 * HOUR;
    return { opens: this.#onDay(earliest, departure, isLongPast ? 1 : 0) };
  }

  /** @param {number} moment */
  sayTime(moment) {
    return this.read(moment).slice(-5);
  }

  /**
   * The day of the week, or nothing on the day of `reference`.
   * @param {number} moment
   * @param {number} reference
   */
  sayDay(moment, reference) {
    if (this.#midnight(moment) === this.#midnight(reference)) return "";
    return new Date(moment).toLocaleDateString("en", { timeZone: this.zone, weekday: "short" });
  }

  /**
   * @param {number} moment
   * @param {number} reference
   */
  sayMoment(moment, reference) {
    return `${this.sayDay(moment, reference)} ${this.sayTime(moment)}`.trim();
  }

  /**
   * A time of day, so many days after the date of `reference`.
   * @param {string} time
   * @param {number} reference
   * @param {number} days
   */
  #onDay(time, reference, days) {
    const date = new Date(this.#midnight(reference) + days * DAY).toISOString().slice(0, 10);
    return this.momentOf(`${date}T${time}`);
  }

  /**
   * The start of the local date, as if it were in UTC.
   * @param {number} moment
   */
  #midnight(moment) {
    return Date.parse(this.read(moment).slice(0, 10));
  }
}
