// Dragging, wheel and pinch, and naming what is under the pointer.

/** @import { Kind, Point, Shape } from "./scene.js" */
/** @import { Stage } from "./stage.js" */
/** @import { View } from "./view.js" */
import { byId, make } from "./dom.js";
import { boxesMeet, pathOf } from "./scene.js";

/** @type {Kind[]} Of several things under the pointer, the one named is of the earliest kind here. */
const SMALLEST_FIRST = ["hole", "via", "pad", "track", "border", "drawing", "body", "copper", "pour"];

const hitTester = document.createElement("canvas").getContext("2d");

/**
 * @param {Stage} stage
 * @param {View} view
 */
export function followPointer(stage, view) {
  const { element, camera } = stage;
  const tip = byId("tip", HTMLElement);
  /** @type {Map<number, Point>} The pointers that are down. */
  const held = new Map();
  /** @type {(event: MouseEvent) => Point} */
  const pixelOf = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  /** @type {(from: Point, to: Point, factor: number) => void} */
  const carry = (from, to, factor) => {
    tip.hidden = true;
    camera.carry(from, to, factor);
    stage.moved(held.size > 0);
  };

  element.addEventListener("pointerdown", (event) => {
    if (event.button === 2) return;
    element.setPointerCapture(event.pointerId);
    held.set(event.pointerId, pixelOf(event));
    // A finger cannot hover.
    nameWhatIsAt(pixelOf(event), stage, view);
  });
  element.addEventListener("pointermove", (event) => {
    const [from, to] = [held.get(event.pointerId), pixelOf(event)];
    if (!from) return nameWhatIsAt(to, stage, view);
    held.set(event.pointerId, to);
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    if (!other) return carry(from, to, 1);
    const gap = (/** @type {Point} */ [x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1]));
    carry(other, other, gap(to) / gap(from));
  });
  element.addEventListener("lostpointercapture", (event) => {
    held.delete(event.pointerId);
    stage.moved();
  });
  element.addEventListener("mouseleave", () => {
    tip.hidden = true;
  });
  element.addEventListener("dblclick", (event) => carry(pixelOf(event), pixelOf(event), 2));
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    // A pinch on a touchpad comes as small steps of the wheel with Ctrl held.
    const steps = Math.max(-1, Math.min(1, pixels / (event.ctrlKey ? 60 : 300)));
    carry(pixelOf(event), pixelOf(event), 2 ** -steps);
  });
}

/**
 * @param {Point} pixel
 * @param {Stage} stage
 * @param {View} view
 */
function nameWhatIsAt(pixel, { camera }, view) {
  const { unit, micronsPerUnit } = view.scene;
  const place = camera.toBoard(pixel);
  const decimals = Math.max(0, Math.ceil(Math.log10(micronsPerUnit / 10)));
  const [x, y] = place.map((microns) => (microns / micronsPerUnit).toFixed(decimals));
  byId("position", HTMLElement).textContent = `${x}, ${y} ${unit}`;

  const tip = byId("tip", HTMLElement);
  const shape = shapeAt(view, place, 2 / camera.scale);
  tip.hidden = !shape;
  if (!shape) return;
  tip.replaceChildren(...describe(view, shape).map((line) => make("div", line)));
  /** @type {(at: number, size: number, room: number) => string} */
  const beside = (at, size, room) => `${Math.max(0, at + 14 + size < room ? at + 14 : at - 14 - size)}px`;
  tip.style.left = "0";
  tip.style.left = beside(pixel[0], tip.offsetWidth, camera.width);
  tip.style.top = beside(pixel[1], tip.offsetHeight, camera.height);
}

/**
 * @param {View} view
 * @param {Point} place
 * @param {number} slack How far a line may be missed.
 * @returns {Shape | undefined}
 */
function shapeAt(view, [x, y], slack) {
  /** @type {(shape: Shape) => boolean} */
  const isHit = (shape) => {
    const { form } = shape;
    if (!hitTester || !boxesMeet(shape.box, [x - slack, y - slack, x + slack, y + slack])) return false;
    if (typeof form === "string") return hitTester.isPointInPath(pathOf(shape, form), x, y, "evenodd");
    if (!Array.isArray(form)) return false;
    hitTester.lineCap = "round";
    hitTester.lineWidth = Math.max(form[1], 2 * slack);
    return hitTester.isPointInStroke(pathOf(shape, form[0]), x, y);
  };
  const hits = view
    .groups()
    .filter(({ style }) => style.tone !== "quiet" || style.kind === "track" || !view.isBehind(style.layer))
    .flatMap((group) => group.shapes.filter(isHit));
  /** @type {(shape: Shape) => number} */
  const rank = ({ style }) =>
    SMALLEST_FIRST.indexOf(style.kind) +
    (view.isBehind(style.layer) ? 3.5 : 0) -
    (["quiet", "departed"].includes(style.tone) ? 0 : 0.25);
  const width = (/** @type {Shape} */ { box }) => box[2] - box[0];
  return hits.sort((a, b) => rank(a) - rank(b) || width(a) - width(b))[0];
}

/**
 * @param {View} view
 * @param {Shape} shape
 * @returns {string[]} Its name, then what else there is to say.
 */
function describe({ scene, mode }, { owner, style }) {
  const [before, after] = owner.part === undefined ? [] : scene.parts[owner.part];
  const part = mode === "old" || style.revision === "old" ? before : after;
  const name = [part?.name, owner.pin].filter(Boolean).join(".");
  const fates = {
    quiet: "",
    departed: "Moved from here",
    removed: "Removed",
    added: "Added",
    changed: "Moved or changed",
  };
  return [
    name,
    owner.net ? `Net ${owner.net}` : "",
    part?.description ?? "",
    part === after && before && before.name !== after?.name ? `Was ${before.name}` : "",
    [owner.what.replace(/^./, (first) => first.toUpperCase()), scene.layers[style.layer].name]
      .filter(Boolean)
      .join(" · "),
    fates[style.tone],
  ].filter(Boolean);
}
