// What the reviewer has chosen to see.

/** @import { Box, Group, Scene, Shape, Side, Style, Target } from "./scene.js" */
import { boxAround, boxesMeet } from "./scene.js";

/**
 * @typedef {"old" | "overlay" | "new"} Mode
 * @typedef {{parts: Set<number>, shapes: Set<Shape>, rings: Box[]}} Spotlight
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
  /** @type {Set<number>} Layers that are on only for the sake of the chosen change. */
  #lent = new Set();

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
   * @param {number} layer
   * @param {boolean} shown
   */
  switchLayer(layer, shown) {
    this.shown[layer] = shown;
    this.#lent.delete(layer);
  }

  /**
   * Of all that stands out, lights only what belongs to some changes.
   * @param {Target[] | null} targets `null` for all changes.
   */
  narrowTo(targets) {
    for (const layer of this.#lent) this.switchLayer(layer, false);
    this.raised = null;
    this.spotlight = null;
    if (!targets) return;
    // The nets of a pin reach far, and have changes of their own.
    const narrow = targets.map((target) =>
      target.parts.length > 0 ? { ...target, oldNets: [], newNets: [] } : target,
    );
    const shapes = shapesOf(this.scene, narrow).filter((shape) => shape.style.tone !== "quiet");
    this.spotlight = { parts: new Set(targets.flatMap((target) => target.parts)), shapes: new Set(shapes), rings: [] };
  }

  /**
   * Lights all that one change is about, and turns the board so that it is in front.
   * @param {Target} target
   * @returns {Box | null} Where it is, if it is anywhere.
   */
  light(target) {
    this.narrowTo(null);
    for (const layer of target.layers.filter((layer) => !this.shown[layer])) {
      this.shown[layer] = true;
      this.#lent.add(layer);
    }
    const parts = new Set(target.parts);
    const nets = new Set([...target.oldNets, ...target.newNets]);
    /** @type {(shape: Shape) => boolean} */
    const isMeant = ({ owner: { pin } }) => target.pins.length === 0 || target.pins.includes(pin ?? "");
    // Of a pin's part, the other pads would be taken for the pin's net.
    const shapes = shapesOf(this.scene, [target]).filter(
      (shape) => isMeant(shape) || shape.owner.pin === undefined || nets.has(shape.owner.net ?? ""),
    );
    const own = shapes.filter((shape) => parts.has(shape.owner.part ?? -1) && isMeant(shape));
    const lit = shapes.filter((shape) => shape.style.tone !== "quiet");
    const core = [own, lit, shapes].find((some) => some.length > 0) ?? [];
    const box = target.bounds ?? boxAround(core.filter(({ style }) => this.shown[style.layer]).map(({ box }) => box));
    if (!box) return null;
    this.spotlight = { parts, shapes: new Set(shapes), rings: [box] };
    this.#face(target);
    return box;
  }

  /** @param {Target} target */
  #face(target) {
    const { layers, parts } = this.scene;
    const ofLayers = target.layers.map((layer) => layers[layer].side).filter((side) => side !== null);
    const ofParts = target.parts.flatMap((part) => (parts[part][1] ?? parts[part][0])?.side ?? []);
    const sides = ofLayers.length > 0 ? ofLayers : ofParts;
    if (!sides.includes(this.side)) this.side = sides[0] ?? this.side;
    const copper = target.layers.filter((layer) => layers[layer].depth !== null);
    if (copper.length === 1) this.raised = copper[0];
  }
}

/**
 * The parts and nets of some targets, and for those that name none, whatever stands out at their place.
 * @param {Scene} scene
 * @param {Target[]} targets
 * @returns {Shape[]}
 */
function shapesOf(scene, targets) {
  const parts = new Set(targets.flatMap((target) => target.parts));
  const oldNets = new Set(targets.flatMap((target) => target.oldNets));
  const newNets = new Set(targets.flatMap((target) => target.newNets));
  const places = targets.filter((target) => target.parts.length + target.oldNets.length + target.newNets.length === 0);
  /** @type {(shape: Shape) => boolean} */
  const isNamed = ({ owner: { part, net }, style: { revision } }) =>
    (part !== undefined && parts.has(part)) ||
    (net !== undefined && ((revision !== "new" && oldNets.has(net)) || (revision !== "old" && newNets.has(net))));
  /** @type {(shape: Shape, target: Target) => boolean} */
  const isAt = ({ style, box, owner }, { bounds, layers }) =>
    bounds !== null &&
    owner.part === undefined &&
    boxesMeet(box, bounds) &&
    (layers.length === 0 || layers.includes(style.layer));
  /** @type {(shape: Shape) => boolean} */
  const isMeant = (shape) =>
    isNamed(shape) || (shape.style.tone !== "quiet" && places.some((place) => isAt(shape, place)));
  return scene.groups.flatMap((group) => group.shapes.filter(isMeant));
}
