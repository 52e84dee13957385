// What the reviewer has chosen to see.

/** @import { Box, Group, Scene, Shape, Side, Style, Target } from "./scene.js" */
import { boxAround, boxesMeet } from "./scene.js";

/**
 * @typedef {"old" | "overlay" | "new"} Mode
 * @typedef {{parts: Set<number>, shapes: Set<Shape>, box: Box}} Spotlight
 */

export class View {
  /** @type {Mode} */
  mode = "overlay";
  /** @type {Side} */
  side = "top";
  /** @type {number | null} The copper layer asked for in front. By default it is the nearest that is on. */
  raised = null;
  /** @type {Spotlight | null} */
  spotlight = null;

  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.shown = scene.layers.map((layer) => layer.shown);
    this.copper = scene.layerOrder.filter((layer) => scene.layers[layer].depth !== null);
    const isTouched = (/** @type {Side} */ side) =>
      scene.styles.some((style) => style.tone !== "quiet" && scene.layers[style.layer].side === side);
    if (isTouched("bottom") && !isTouched("top")) this.side = "bottom";
  }

  /** @returns {number | undefined} The copper layer that is drawn in full. */
  front() {
    if (this.raised !== null && this.shown[this.raised]) return this.raised;
    return this.copper.filter((layer) => this.shown[layer]).at(this.side === "top" ? 0 : -1);
  }

  /**
   * Whether a layer is seen through the board.
   * @param {number} index
   * @returns {boolean}
   */
  isBehind(index) {
    const { depth, side } = this.scene.layers[index];
    return depth === null ? side !== null && side !== this.side : index !== this.front();
  }

  /**
   * @param {Style} style
   * @returns {boolean}
   */
  shows({ tone, layer, revision }) {
    if (!this.shown[layer]) return false;
    if (this.mode === "overlay") return revision !== "old" || tone === "removed" || tone === "departed";
    return revision === "both" || revision === this.mode;
  }

  /** @returns {Group[]} What is on, from back to front. */
  groups() {
    const rank = (/** @type {Group} */ { style }) =>
      (style.tone === "quiet" ? 0 : 2) + (this.isBehind(style.layer) ? 0 : 1);
    return this.scene.groups.filter((group) => this.shows(group.style)).sort((a, b) => rank(a) - rank(b));
  }

  /** @param {Side} side */
  turnTo(side) {
    this.side = side;
    this.raised = null;
  }

  /**
   * Lights what a change is about, and turns the board so that it is in front.
   * @param {Target | null} target
   */
  light(target) {
    this.spotlight = null;
    this.raised = null;
    if (!target) return;
    const shapes = shapesOf(this.scene, target);
    const lit = shapes.filter((shape) => shape.style.tone !== "quiet");
    // The nets of a pin reach far. It is the pin that changed.
    const parts = new Set(target.parts);
    const own = shapes.filter(({ owner }) => parts.has(owner.part ?? -1) && (!target.pin || owner.pin === target.pin));
    const core = [own, lit, shapes].find((some) => some.length > 0) ?? [];
    const box =
      target.bounds ?? boxAround(core.filter((shape) => this.shown[shape.style.layer]).map((shape) => shape.box));
    if (!box) return;
    this.spotlight = { parts, shapes: new Set(shapes), box };
    this.#face(target, core);
  }

  /**
   * @param {Target} target
   * @param {Shape[]} core
   */
  #face(target, core) {
    const { layers, parts } = this.scene;
    const copper = new Set(core.map((shape) => shape.style.layer).filter((layer) => layers[layer].depth !== null));
    const layer = target.layer ?? (copper.size === 1 && target.parts.length === 0 ? [...copper][0] : null);
    const sides = new Set(target.parts.map((part) => (parts[part][1] ?? parts[part][0])?.side));
    this.side = (layer === null ? null : layers[layer].side) ?? (sides.size === 1 ? [...sides][0] : null) ?? this.side;
    if (layer === null) return;
    this.shown[layer] = true;
    if (layers[layer].depth !== null) this.raised = layer;
  }
}

/**
 * A target's parts and nets, or if it has none, whatever stands out at its place.
 * @param {Scene} scene
 * @param {Target} target
 * @returns {Shape[]}
 */
function shapesOf(scene, target) {
  const [parts, oldNets, newNets] = [new Set(target.parts), new Set(target.oldNets), new Set(target.newNets)];
  /** @type {(shape: Shape) => boolean} */
  const isNamed = ({ owner: { part, net }, style: { revision } }) =>
    (part !== undefined && parts.has(part)) ||
    (net !== undefined && ((revision !== "new" && oldNets.has(net)) || (revision !== "old" && newNets.has(net))));
  /** @type {(shape: Shape) => boolean} */
  const isThere = ({ style, box }) =>
    style.tone !== "quiet" &&
    target.bounds !== null &&
    boxesMeet(box, target.bounds) &&
    (target.layer === null || target.layer === style.layer || scene.layers[style.layer].depth === null);
  const isMeant = parts.size + oldNets.size + newNets.size > 0 ? isNamed : isThere;
  return scene.groups.flatMap((group) => group.shapes.filter(isMeant));
}
