// The scene that `page_data.rs` wrote. Lengths are in micrometres, Y up.

/**
 * @typedef {[left: number, bottom: number, right: number, top: number]} Box
 * @typedef {[x: number, y: number]} Point
 * @typedef {"top" | "bottom"} Side
 * @typedef {"quiet" | "departed" | "removed" | "added" | "changed"} Tone
 * @typedef {"pour" | "copper" | "border" | "body" | "track" | "pad" | "via" | "drawing" | "hole" | "label"} Kind
 * @typedef {{tone: Tone, kind: Kind, layer: number, revision: "old" | "new" | "both"}} Style
 * @typedef {{what: string, part?: number, pin?: string, net?: string}} Owner
 * @typedef {{text: string, height: number, align: CanvasTextAlign, millidegrees: number, mirrored: boolean}} Lettering
 * @typedef {string | [commands: string, width: number] | Lettering} Form A solid, a line or text.
 * @typedef {{name: string, side: Side | null, depth: number | null, shown: boolean, isOutline: boolean}} Layer
 * @typedef {{name: string, description: string, side: Side | null}} Part
 *
 * @typedef {object} Target What a row of the list points at.
 * @property {number[]} parts
 * @property {string[]} pins Empty for the parts as a whole.
 * @property {string[]} oldNets
 * @property {string[]} newNets
 * @property {number[]} layers
 * @property {Box | null} bounds
 *
 * @typedef {object} PageData
 * @property {string} unit
 * @property {number} micronsPerUnit
 * @property {Box} home
 * @property {Box[]} specks
 * @property {[old: string[], new: string[]]} substrates
 * @property {Layer[]} layers
 * @property {number[]} layerOrder
 * @property {[old: Part | null, new: Part | null][]} parts
 * @property {{part: number, from: Point, to: Point}[]} moves
 * @property {Target[]} targets
 * @property {Style[]} styles
 * @property {[Box, Form][]} figures
 * @property {Owner[]} owners
 * @property {number[]} shapes
 *
 * @typedef {{style: Style, form: Form, owner: Owner, x: number, y: number, box: Box, path?: Path2D}} Shape
 * @typedef {{style: Style, shapes: Shape[]}} Group
 * @typedef {PageData & {groups: Group[]}} Scene
 */

/**
 * @param {string} json
 * @returns {Scene}
 */
export function readScene(json) {
  /** @type {PageData} */
  const data = JSON.parse(json);
  /** @type {Group[]} */
  const groups = data.styles.map((style) => ({ style, shapes: [] }));
  for (let at = 0; at < data.shapes.length; at += 5) {
    const [style, figure, owner, x, y] = data.shapes.slice(at, at + 5);
    const [[left, bottom, right, top], form] = data.figures[figure];
    /** @type {Box} */
    const box = [x + left, y + bottom, x + right, y + top];
    groups[style].shapes.push({ style: data.styles[style], form, owner: data.owners[owner], x, y, box });
  }
  return { ...data, groups };
}

/**
 * @param {Shape} shape
 * @param {string} commands
 * @returns {Path2D}
 */
export function pathOf(shape, commands) {
  shape.path ??= new Path2D(`M${shape.x} ${shape.y}${commands}`);
  return shape.path;
}

/**
 * @param {Box} a
 * @param {Box} b
 * @returns {boolean}
 */
export function boxesMeet(a, b) {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

/**
 * @param {Box[]} boxes
 * @returns {Box | null}
 */
export function boxAround(boxes) {
  if (boxes.length === 0) return null;
  return boxes.reduce((a, b) => [
    Math.min(a[0], b[0]),
    Math.min(a[1], b[1]),
    Math.max(a[2], b[2]),
    Math.max(a[3], b[3]),
  ]);
}

/**
 * @param {Box} box
 * @returns {Point}
 */
export function middleOf(box) {
  return [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
}
