// Keeps the picture in step with the camera.
//
// Painting a large board takes several frames. So while the camera moves, two finished pictures are only slid and
// stretched: a sharp one of the last view, over a coarse one of the whole board. When it rests, the first is repainted.

/** @import { View } from "./view.js" */
import { Camera } from "./camera.js";
import { byId } from "./dom.js";
import { paintMarks } from "./marks.js";
import { paintBoard, readPalette } from "./paint.js";

/** Milliseconds without movement after which the camera rests. */
const REST = 120;

/** The longer side of the picture of the whole board, in pixels. */
const OVERVIEW_SIZE = 1600;

/** @typedef {{canvas: HTMLCanvasElement, camera: Camera}} Picture A canvas, and the camera that it was painted with. */

export class Stage {
  camera = new Camera();
  element = byId("stage", HTMLElement);
  /** @type {Picture} */
  #overview = { canvas: byId("overview", HTMLCanvasElement), camera: new Camera() };
  /** @type {Picture} */
  #detail = { canvas: byId("detail", HTMLCanvasElement), camera: new Camera() };
  #view;
  #timer = 0;

  /** @param {View} view */
  constructor(view) {
    this.#view = view;
    this.#measure();
    this.camera.frame(view.scene.home, 0);
    new ResizeObserver(() => {
      const before = this.camera.copy();
      this.#measure();
      if (this.camera.width === before.width && this.camera.height === before.height) return;
      // A view of the whole board stays one.
      const whole = before.copy();
      whole.frame(view.scene.home, 0);
      if (before.scale <= whole.scale) this.camera.frame(view.scene.home, 0);
      this.moved();
    }).observe(this.element);
  }

  /**
   * To be called when the camera has moved.
   * @param {boolean} isHeld A drag goes on, which a repaint would make stutter.
   */
  moved(isHeld = false) {
    this.#place();
    this.#whenAtRest(() => this.#paintDetail(), isHeld ? 4 * REST : REST);
  }

  /** To be called when the view or the theme has changed. */
  repaint() {
    this.camera.mirrored = this.#view.side === "bottom";
    this.#overview.canvas.hidden = true;
    this.#whenAtRest(() => this.#paintDetail(), 0);
  }

  /**
   * Does `work` unless something else happens first.
   * @param {() => void} work
   * @param {number} delay
   */
  #whenAtRest(work, delay = REST) {
    this.element.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(work, delay);
  }

  #measure() {
    this.camera.width = Math.max(1, this.element.clientWidth);
    this.camera.height = Math.max(1, this.element.clientHeight);
  }

  #paintDetail() {
    this.#detail.camera = this.camera.copy();
    const easel = this.#paint(this.#detail, devicePixelRatio);
    if (easel) paintMarks(easel);
    this.#place();
    // The overview can wait until the reviewer stops stepping through changes.
    if (this.#overview.canvas.hidden) this.#whenAtRest(() => this.#paintOverview());
    else this.element.ariaBusy = "false";
  }

  #paintOverview() {
    const { home } = this.#view.scene;
    const aspect = (home[2] - home[0]) / (home[3] - home[1]);
    const camera = this.camera.copy();
    camera.width = Math.ceil(OVERVIEW_SIZE * Math.min(1, aspect));
    camera.height = Math.ceil(OVERVIEW_SIZE * Math.min(1, 1 / aspect));
    camera.frame(home, 0);
    this.#overview.camera = camera;
    this.#paint(this.#overview, 1);
    this.#overview.canvas.hidden = false;
    this.#place();
    this.element.ariaBusy = "false";
  }

  /**
   * @param {Picture} picture
   * @param {number} density Device pixels to a pixel.
   * @returns {import("./paint.js").Easel | null}
   */
  #paint({ canvas, camera }, density) {
    canvas.width = Math.round(camera.width * density);
    canvas.height = Math.round(camera.height * density);
    canvas.style.width = `${camera.width}px`;
    const context = canvas.getContext("2d", { alpha: false });
    if (!context) return null;
    context.scale(density, density);
    const easel = { context, camera, view: this.#view, palette: readPalette() };
    paintBoard(easel);
    return easel;
  }

  #place() {
    for (const { canvas, camera } of [this.#overview, this.#detail]) {
      canvas.style.transform = this.camera.matrix().multiply(camera.matrix().inverse()).toString();
    }
  }
}
