// Starts the page, and ties its buttons and keys to what they do.

/** @import { Side } from "./scene.js" */
/** @import { Mode } from "./view.js" */
import { byId, setPressed } from "./dom.js";
import { buildLayerSwitches } from "./layers.js";
import { ChangeList } from "./list.js";
import { followPointer } from "./pointer.js";
import { readScene } from "./scene.js";
import { Stage } from "./stage.js";
import { View } from "./view.js";

/** @typedef {{button?: string, keys: string[], run: () => void}} Command */

/** Micrometres of board to show around a change, at least. */
const SURROUNDINGS = 5000;

function start() {
  const view = new View(readScene(byId("scene", HTMLScriptElement).text));
  document.body.classList.add("live");
  const stage = new Stage(view);
  const setSwitches = buildLayerSwitches(view, refresh);
  const list = new ChangeList((chosen, shown) => {
    const { targets, home } = view.scene;
    if (chosen < 0) view.narrowTo(shown?.map((row) => targets[row]) ?? null);
    else {
      const box = view.light(targets[chosen]);
      const margin = box ? Math.max(SURROUNDINGS, 0.08 * Math.max(box[2] - box[0], box[3] - box[1])) : 0;
      stage.camera.frame(box ?? home, margin);
    }
    refresh();
  });

  function refresh() {
    for (const id of ["old", "overlay", "new", "top", "bottom"]) {
      setPressed(byId(id, HTMLElement), id === view.mode || id === view.side);
    }
    setSwitches();
    stage.repaint();
  }

  followPointer(stage, view);
  bind([...viewCommands(view, refresh), ...cameraCommands(stage, view), ...listCommands(list)], list);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refresh);
  list.followLink();
}

/**
 * @param {View} view
 * @param {() => void} refresh
 * @returns {Command[]}
 */
function viewCommands(view, refresh) {
  /** @type {(button: string, key: string, change: () => void) => Command} */
  const command = (button, key, change) => ({
    button,
    keys: [key],
    run() {
      change();
      refresh();
    },
  });
  /** @type {Mode[]} */
  const modes = ["old", "overlay", "new"];
  /** @type {Side[]} */
  const sides = ["top", "bottom"];
  return [
    ...modes.map((mode, index) => command(mode, String(index + 1), () => Object.assign(view, { mode }))),
    ...sides.map((side) => command(side, side[0], () => view.turnTo(side))),
    command("theme", "d", switchTheme),
    { button: "show-layers", keys: ["l"], run: switchLayerPanel },
  ];
}

/**
 * @param {Stage} stage
 * @param {View} view
 * @returns {Command[]}
 */
function cameraCommands(stage, view) {
  const { camera } = stage;
  const zoom = (/** @type {number} */ factor) => () => {
    camera.carry([camera.width / 2, camera.height / 2], [camera.width / 2, camera.height / 2], factor);
    stage.moved();
  };
  const fit = () => {
    camera.frame(view.scene.home, 0);
    stage.moved();
  };
  return [
    { button: "zoom-in", keys: ["+", "="], run: zoom(1.6) },
    { button: "zoom-out", keys: ["-"], run: zoom(1 / 1.6) },
    { button: "fit", keys: ["f"], run: fit },
  ];
}

/**
 * @param {ChangeList} list
 * @returns {Command[]}
 */
function listCommands(list) {
  return [
    { button: "next", keys: ["n", "j", "arrowdown"], run: () => list.step(1) },
    { button: "previous", keys: ["p", "k", "arrowup"], run: () => list.step(-1) },
    { keys: ["escape"], run: () => list.choose(-1) },
    { keys: ["/"], run: () => list.search.select() },
  ];
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

function switchLayerPanel() {
  const panel = byId("layers", HTMLElement);
  panel.hidden = !panel.hidden;
  setPressed(byId("show-layers", HTMLElement), !panel.hidden);
}

/**
 * @param {Command[]} commands
 * @param {ChangeList} list
 */
function bind(commands, list) {
  for (const { button, run } of commands) {
    if (button) byId(button, HTMLElement).addEventListener("click", run);
  }
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector(":popover-open")) return;
    if (event.target === list.search) {
      if (event.key === "Enter") list.step(1);
      if (event.key === "Enter" || event.key === "Escape") list.search.blur();
      return;
    }
    const command = commands.find(({ keys }) => keys.includes(event.key.toLowerCase()));
    if (!command) return;
    event.preventDefault();
    command.run();
  });
}

start();
