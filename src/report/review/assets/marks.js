// What is drawn over the board at a fixed size: arrows of moved parts, names of changed ones, and rings.

/** @import { Easel } from "./paint.js" */
/** @import { Box, Point, Shape } from "./scene.js" */
import { boxesMeet, middleOf } from "./scene.js";

/** More names than this could not be read anyway. */
const MOST_NAMES = 300;

/** @param {Easel} easel */
export function paintMarks(easel) {
  const { context, camera, view, palette } = easel;
  const { scene, spotlight } = view;
  context.strokeStyle = palette("text");
  context.lineWidth = 1.3;
  for (const { part, from, to } of view.mode === "overlay" ? scene.moves : []) {
    if (spotlight && !spotlight.parts.has(part)) continue;
    context.globalAlpha = scene.parts[part].some((it) => it?.side === view.side) ? 0.85 : 0.25;
    paintArrow(context, camera.toScreen(from), camera.toScreen(to));
  }
  context.globalAlpha = 0.7;
  for (const box of spotlight?.rings ?? scene.specks) paintRing(easel, box);
  context.globalAlpha = 1;
  paintNames(easel);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point} from
 * @param {Point} to
 */
function paintArrow(context, from, to) {
  const [right, down] = [to[0] - from[0], to[1] - from[1]];
  const length = Math.hypot(right, down);
  if (length < 6) return;
  context.save();
  context.translate(...to);
  context.rotate(Math.atan2(down, right));
  context.stroke(new Path2D(`M${-length} 0H0l-6 3.5m6-3.5l-6-3.5`));
  context.restore();
}

/**
 * Rings a place for as long as it is small on the screen.
 * @param {Easel} easel
 * @param {Box} box
 */
function paintRing({ context, camera }, box) {
  const radius = (Math.hypot(box[2] - box[0], box[3] - box[1]) / 2) * camera.scale + 10;
  if (radius > 80) return;
  context.beginPath();
  context.arc(...camera.toScreen(middleOf(box)), radius, 0, 2 * Math.PI);
  context.stroke();
}

/**
 * Names the parts that stand out, as far as the names do not cover each other.
 * @param {Easel} easel
 */
function paintNames({ context, camera, view, palette }) {
  context.font = "600 11px system-ui, sans-serif";
  context.textAlign = "center";
  /** @type {Box[]} */
  const taken = [];
  for (const { owner, style, box } of partsToName(view, camera.box()).slice(0, MOST_NAMES)) {
    const name = view.scene.parts[owner.part ?? 0][style.revision === "old" ? 0 : 1]?.name;
    if (!name) continue;
    const [x, y] = camera.toScreen([middleOf(box)[0], box[3]]);
    const half = context.measureText(name).width / 2 + 4;
    /** @type {Box} */
    const plate = [x - half, y - 18, x + half, y - 3];
    if (taken.some((other) => boxesMeet(other, plate))) continue;
    taken.push(plate);
    context.beginPath();
    context.roundRect(plate[0], plate[1], 2 * half, 15, 4);
    context.fillStyle = palette("surface");
    context.globalAlpha = 0.85;
    context.fill();
    context.fillStyle = palette("text");
    context.globalAlpha = 1;
    context.fillText(name, x, y - 6.5);
  }
}

/**
 * @param {Easel["view"]} view
 * @param {Box} screen
 * @returns {Shape[]} Their bodies.
 */
function partsToName(view, screen) {
  const { spotlight } = view;
  return view
    .groups()
    .filter(({ style }) => style.kind === "body" && (style.tone !== "departed" || view.mode === "old"))
    .filter(({ style }) => (spotlight || style.tone !== "quiet") && !view.isBehind(style.layer))
    .flatMap((group) => group.shapes)
    .filter((shape) => boxesMeet(shape.box, screen) && (!spotlight || spotlight.shapes.has(shape)));
}
