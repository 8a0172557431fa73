// Draws figures with Dash's own copy of plotly.js. dcc.Graph is not used: it redraws the old
// figure after each turn of a 3D camera, which snaps the camera back.
"use strict";

(() => {
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
  const figures = new Map(); // by the id of the figure's frame
  const zoomResets = {};
  let loading;

  lab.plot = (id) => lab.byId(id)?.querySelector(".js-plotly-plot");

  // It is large, so the numbers are not kept waiting for it.
  function loadPlotly(failures = 0) {
    return new Promise((loaded) => {
      const script = document.createElement("script");
      script.src = `${lab.prefix}_dash-component-suites/plotly/package_data/plotly.min.js`;
      script.onload = loaded;
      script.onerror = () =>
        setTimeout(() => loaded(loadPlotly(failures + 1)), lab.retryDelay(failures));
      document.head.append(script);
    });
  }

  // A frame that is hidden is drawn when it appears, and any frame again when its size changes.
  const sizes = new ResizeObserver((changes) => {
    for (const { target } of changes) draw(target.id);
  });

  async function draw(id) {
    const frame = lab.byId(id);
    if (!frame || !figures.has(id) || frame.ariaBusy) return;
    frame.ariaBusy = true;
    try {
      await (loading ??= loadPlotly());
      const size = { width: frame.clientWidth, height: frame.clientHeight };
      if (size.width && figures.has(id)) render(frame, size);
    } finally {
      frame.ariaBusy = null;
    }
  }

  function render(frame, size) {
    const figure = figures.get(frame.id);
    const plot = frame.firstChild ?? frame.appendChild(document.createElement("div"));
    const { data, layout } = lab.themed(figure);
    Object.assign(layout, size, { uirevision: `${layout.uirevision}/${zoomResets[frame.id]}` });
    // A finger that lands on a flat chart means to scroll the page.
    if (!layout.scene && matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    const before = plot._fullLayout;
    if (layout.scene) layout.scene.camera = camera(layout, before);
    Plotly.react(plot, data, layout, CONFIG);
    if (!before) plot.on("plotly_relayout", () => (frame.parentElement.dataset.moved = "yes"));
  }

  function camera({ scene, uirevision, width, height }, before) {
    // `uirevision` alone loses the first turn of the camera, and the wheel's zoom.
    if (before?.scene?._scene && before.uirevision === uirevision) {
      return before.scene._scene.getCamera();
    }
    // The field of view is set by the height, so a narrow frame has to stand further back.
    const back = Math.max(1.05, (1.65 * height) / width);
    const eye = Object.entries(scene.camera.eye).map(([axis, at]) => [axis, at * back]);
    return { ...scene.camera, eye: Object.fromEntries(eye) };
  }

  lab.show = (id, figure) => {
    const frame = lab.byId(id);
    if (!frame) return;
    const before = figure.append && figures.get(id);
    const summary = figure.summary ?? before.summary ?? "";
    const whole = before ? { ...before, data: [...before.data, ...figure.data], summary } : figure;
    if (!figures.has(id)) sizes.observe(frame);
    figures.set(id, whole);
    frame.parentElement.dataset.drawn = whole.data.length ? "data" : "message";
    lab.write(lab.byId(`${id}-says`), summary);
    draw(id);
  };

  lab.on("look", () => figures.forEach((_, id) => draw(id)));

  lab.on("unmount", () => {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
    figures.clear();
    sizes.disconnect();
  });

  lab.action("unzoom", (button) => {
    const card = button.closest(".figure-card");
    const { id } = card.querySelector(".plot");
    delete card.dataset.moved;
    zoomResets[id] = (zoomResets[id] || 0) + 1;
    draw(id);
  });
})();
