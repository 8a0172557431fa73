// Lines that are dragged on a graph, or moved by the arrow keys. A line's `name` is the key of a
// slider, which it sets, so it keeps to that slider's range and steps.
"use strict";

(() => {
  let chosen = 0;

  // Says whether the slider has moved.
  function slide(key, place) {
    const { min, max, step, drag_value } = lab.props(`slider-${key}`);
    const stepped = Number((Math.round(place / step) * step).toPrecision(12));
    const value = Math.min(Math.max(stepped, min), max);
    lab.patch(`slider-${key}`, { value });
    return value !== drag_value;
  }

  lab.dropLine = ({ layout }, relayout) =>
    layout.shapes?.some(({ name }, at) => {
      const place = relayout[`shapes[${at}].x0`];
      return name && place !== undefined && slide(name, place);
    });

  lab.delegate("keydown", ".plot[tabindex]", (plot, event) => {
    const lines = lab.props(plot.firstChild.id).figure.layout.shapes?.filter(({ name }) => name);
    if (!event.key.startsWith("Arrow") || !lines?.length) return;
    event.preventDefault();
    chosen += { ArrowUp: lines.length - 1, ArrowDown: 1 }[event.key] ?? 0;
    const { name } = lines[chosen % lines.length];
    const { step, drag_value } = lab.props(`slider-${name}`);
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (way) slide(name, drag_value + way * step);
    lab.toast(`← → move the ${lab.byId(`title-${name}`).textContent.toLowerCase()}`);
  });
})();
