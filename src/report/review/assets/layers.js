// The switches of the layers.

/** @import { View } from "./view.js" */
import { byId, make, setPressed } from "./dom.js";

/**
 * @param {View} view
 * @param {() => void} changed Called when a switch has changed the view.
 * @returns {() => void} Sets the switches to the view.
 */
export function buildLayerSwitches(view, changed) {
  const { layers, layerOrder, styles } = view.scene;
  const touched = new Set(styles.filter((style) => style.tone !== "quiet").map((style) => style.layer));
  const switches = layerOrder.map((layer) => {
    const box = Object.assign(make("input"), { type: "checkbox" });
    box.addEventListener("change", () => {
      view.switchLayer(layer, box.checked);
      changed();
    });
    const raise = Object.assign(make("button", "front"), { title: "Draw this layer in front, with its pours" });
    raise.hidden = layers[layer].depth === null;
    raise.addEventListener("click", () => {
      view.switchLayer(layer, true);
      view.raised = layer;
      changed();
    });
    const item = make("li", make("label", box, layers[layer].name), raise);
    if (touched.has(layer)) Object.assign(item, { className: "touched", title: "Has changes" });
    byId("layers", HTMLElement).append(item);
    return { layer, box, raise };
  });
  return () => {
    for (const { layer, box, raise } of switches) {
      box.checked = view.shown[layer];
      setPressed(raise, layer === view.front());
    }
  };
}
