// Paints the board's shapes on a canvas.

/** @import { Camera } from "./camera.js" */
/** @import { Group, Kind, Lettering, Shape, Style } from "./scene.js" */
/** @import { View } from "./view.js" */
import { boxesMeet, pathOf } from "./scene.js";

/**
 * @typedef {(name: string) => string} Palette Gives a colour of `theme.css`.
 * @typedef {{context: CanvasRenderingContext2D, camera: Camera, view: View, palette: Palette}} Easel
 * @typedef {{colour: string, alpha: number}} Ink
 */

/** A font's size over the height of its capitals. */
const FONT_SIZE = 1.4;

/** Text of fewer pixels is only noise. */
const LEGIBLE = 4;

/** @type {Partial<Record<Kind, number>>} Routing inside the board has no other face to be seen from. */
const BEHIND_ALPHA = { track: 0.65, border: 0.5 };

/** @type {Record<Kind, string>} */
const QUIET_COLOURS = {
  pour: "pour",
  copper: "pour",
  border: "track",
  body: "drawing",
  track: "track",
  pad: "pad",
  via: "pad",
  drawing: "drawing",
  hole: "hole",
  label: "label",
};

/** @returns {Palette} The colours of the present theme. */
export function readPalette() {
  /** @type {Map<string, string>} */
  const known = new Map();
  return (name) => {
    if (!known.has(name)) {
      // A variable's value is only worked out where it is used.
      const probe = document.head;
      probe.style.color = `var(--${name})`;
      known.set(name, getComputedStyle(probe).color);
    }
    return known.get(name) ?? "";
  };
}

/** @param {Easel} easel */
export function paintBoard(easel) {
  const { context, camera, view, palette } = easel;
  const veil = (/** @type {number} */ alpha) => {
    context.globalAlpha = alpha;
    context.fillStyle = palette("backdrop");
    context.fillRect(0, 0, camera.width, camera.height);
  };
  const onBoard = (/** @type {() => void} */ paint) => {
    context.save();
    context.setTransform(context.getTransform().multiply(camera.matrix()));
    paint();
    context.restore();
  };
  context.lineCap = context.lineJoin = "round";
  context.font = "14px ui-monospace, monospace";
  const groups = view.groups();
  veil(1);
  onBoard(() => {
    paintSubstrate(easel);
    for (const group of groups) paintGroup(easel, group, inkOf(view, group.style));
  });
  const chosen = view.spotlight?.shapes;
  if (chosen?.size) {
    veil(0.68);
    onBoard(() => {
      for (const { style, shapes } of groups) {
        paintGroup(easel, { style, shapes: shapes.filter((shape) => chosen.has(shape)) }, spotlitInkOf(view, style));
      }
    });
  }
  context.globalAlpha = 1;
}

/** @param {Easel} easel */
function paintSubstrate({ context, view, palette }) {
  const [before, after] = view.scene.substrates;
  const isOld = view.mode === "old" || (view.mode === "overlay" && after.length === 0);
  context.fillStyle = palette("substrate");
  for (const edge of isOld ? before : after) context.fill(new Path2D(edge));
}

/**
 * @param {View} view
 * @param {Style} style
 * @returns {Ink | null} `null` for what is not painted.
 */
export function inkOf(view, { tone, kind, layer }) {
  const behind = view.isBehind(layer);
  if (tone === "quiet") {
    if (behind) return kind === "track" ? { colour: "behind", alpha: 1 } : null;
    if (kind === "body") return null;
    return { colour: view.scene.layers[layer].isOutline ? "edge" : QUIET_COLOURS[kind], alpha: 1 };
  }
  const isGhost = tone === "departed" && view.mode === "overlay";
  // Marks name the parts that stand out.
  if (kind === "label" || (isGhost && (kind === "drawing" || kind === "hole"))) return null;
  if (kind === "hole") return { colour: "hole", alpha: 0.8 };
  if (behind && kind === "drawing" && tone === "changed") return null;
  // Of a part that stands out, its pads and its box should, not every line in it.
  const isTrim = (isGhost && kind !== "body") || (kind === "drawing" && tone === "changed");
  const alpha = (behind ? (BEHIND_ALPHA[kind] ?? 0.22) : 1) * (isTrim ? 0.35 : 1);
  return { colour: tone === "departed" ? "changed" : tone, alpha };
}

/**
 * @param {View} view
 * @param {Style} style
 * @returns {Ink | null}
 */
function spotlitInkOf(view, style) {
  const { tone, kind, layer } = style;
  if (tone !== "quiet" || kind === "hole") return inkOf(view, style);
  const behind = view.isBehind(layer);
  if (kind === "pour" || kind === "copper") return behind ? null : { colour: "spotlight", alpha: 0.15 };
  return kind === "label" ? null : { colour: "spotlight", alpha: behind ? 0.25 : 0.75 };
}

/**
 * @param {Easel} easel
 * @param {Group} group
 * @param {Ink | null} ink
 */
function paintGroup({ context, camera, view, palette }, { style, shapes }, ink) {
  if (!ink) return;
  const [pixel, screen] = [1 / camera.scale, camera.box()];
  const isLit = style.tone !== "quiet";
  // Hairlines are much quicker to paint than anything wider.
  const thinnest = pixel * (isLit ? 1.4 : 0.7);
  const isWashed = style.kind === "body" || (isLit && style.kind === "copper");
  const isGhost = style.tone === "departed" && style.kind === "body" && view.mode === "overlay";
  context.fillStyle = context.strokeStyle = palette(ink.colour);
  if (style.kind === "hole") context.strokeStyle = palette(isLit && style.tone !== "departed" ? style.tone : "pad");
  context.lineWidth = thinnest;
  context.globalAlpha = ink.alpha;
  context.setLineDash(isGhost ? [4 * pixel, 3 * pixel] : []);
  for (const shape of shapes) {
    if (!boxesMeet(shape.box, screen)) continue;
    const { form } = shape;
    if (Array.isArray(form)) {
      context.lineWidth = Math.max(form[1], thinnest);
      context.stroke(pathOf(shape, form[0]));
    } else if (typeof form !== "string") {
      if (form.height >= LEGIBLE * pixel) paintLettering(context, shape, form);
    } else if (isWashed) {
      context.globalAlpha = isGhost ? 0 : ink.alpha * (style.kind === "body" ? 0.12 : 0.35);
      context.fill(pathOf(shape, form), "evenodd");
      context.globalAlpha = ink.alpha;
      context.lineWidth = thinnest;
      context.stroke(pathOf(shape, form));
    } else {
      context.fill(pathOf(shape, form), "evenodd");
      // A hole without a pad would not show on the bare board.
      if (style.kind === "hole" && shape.owner.pin !== undefined) context.stroke(pathOf(shape, form));
    }
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Shape} shape
 * @param {Lettering} lettering
 */
function paintLettering(context, { x, y }, { text, height, align, millidegrees, mirrored }) {
  const scale = (height * FONT_SIZE) / 14;
  context.save();
  context.translate(x, y);
  context.rotate((millidegrees * Math.PI) / 180_000);
  context.scale(mirrored ? -scale : scale, -scale);
  context.textAlign = align;
  context.fillText(text, 0, 0);
  context.restore();
}
