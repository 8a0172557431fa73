// Draws the server's figures in the colours and the type size of the page.
"use strict";

(() => {
  const VARIABLE = /^var\((--[\w-]+)\)(?:\/([\d.]+))?$/;
  const figures = new Map();
  const zoomResets = {};
  let palette = {};
  let look = null;

  lab.plot = (id) => lab.byId(id)?.querySelector(".js-plotly-plot");

  lab.colour = (name) =>
    (palette[name] ??= getComputedStyle(document.documentElement).getPropertyValue(name).trim());

  function resolved(text) {
    const [, name, alpha] = VARIABLE.exec(text) || [];
    if (!name) return text;
    const hex = lab.colour(name);
    if (!alpha) return hex;
    return `rgba(${[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16))},${alpha})`;
  }

  // A copy with its colours resolved, and its lines, markers and type enlarged by `scale`.
  function themed(value, scale, path = "") {
    if (typeof value === "string") return resolved(value);
    if (typeof value === "number") {
      if (/(line\.width|marker\.size)$/.test(path)) return value * scale ** 1.4;
      return /(font\.size|standoff)$/.test(path) ? value * scale : value;
    }
    if (!value || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map((item) => themed(item, scale));
    const entries = Object.entries(value);
    return Object.fromEntries(entries.map(([k, v]) => [k, themed(v, scale, `${path}.${k}`)]));
  }

  function template() {
    const narrow = innerWidth < 600;
    const font = { size: narrow ? 11 : 13, color: "var(--muted)" };
    const lines = { gridcolor: "var(--grid)", zerolinecolor: "var(--border-strong)" };
    const axis = { ...lines, automargin: true, title: { font, standoff: 8 } };
    const depth = { gridcolor: "var(--border-strong)", zeroline: false, showspikes: false };
    Object.assign(depth, { showbackground: false, title: { font }, nticks: 6 });
    return {
      data: { scatter: [{ line: { simplify: false } }] },
      layout: {
        font: { ...font, family: getComputedStyle(document.body).fontFamily },
        paper_bgcolor: "var(--surface)",
        plot_bgcolor: "var(--surface)",
        margin: { l: narrow ? 44 : 60, r: 12, t: 6, b: 44 },
        xaxis: { ...axis, showline: true, linecolor: "var(--border-strong)", zeroline: false },
        yaxis: { ...axis, ticklabelstandoff: 4 },
        scene: { xaxis: depth, yaxis: depth, zaxis: depth },
        legend: {
          orientation: "h",
          x: 0,
          y: 1.01,
          yanchor: "bottom",
          font: { ...font, color: "var(--ink)" },
        },
        hoverlabel: {
          bgcolor: "var(--surface)",
          bordercolor: "var(--border-strong)",
          font: { color: "var(--ink)" },
          namelength: -1,
        },
      },
    };
  }

  function readLook() {
    const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
    return { scale, base: themed(template(), scale) };
  }

  function draw(id) {
    const { data, layout: given } = figures.get(id);
    const { scale, base } = (look ??= readLook());
    const layout = { template: base, ...themed(given, scale) };
    layout.uirevision = `${given.uirevision}/${zoomResets[id] || 0}`;
    // A finger that lands on a flat chart means to scroll the page.
    if (!layout.scene && matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    // `uirevision` alone loses the first turn of the camera, and the wheel's zoom.
    const before = lab.plot(id)?._fullLayout;
    if (layout.scene && before?.scene?._scene && before.uirevision === layout.uirevision) {
      layout.scene.camera = before.scene._scene.getCamera();
    }
    dash_clientside.set_props(id, { figure: { data: themed(data, scale), layout } });
  }

  lab.show = (id, figure) => {
    const before = figure.append && figures.get(id);
    const whole = before
      ? { ...before, data: [...before.data, ...figure.data], summary: figure.summary ?? before.summary }
      : figure;
    figures.set(id, whole);
    const card = lab.byId(id)?.closest(".figure-card");
    if (!card) return;
    card.dataset.drawn = whole.data.length ? "data" : "message";
    lab.write(card.querySelector("figcaption"), whole.summary || "");
    draw(id);
  };

  function redraw() {
    palette = {};
    look = null;
    for (const id of figures.keys()) {
      if (lab.byId(id)) draw(id);
      else figures.delete(id);
    }
  }

  lab.on("theme", redraw);
  matchMedia("(width < 600px)").addEventListener("change", redraw);

  // The button that undoes a zoom is offered once the reader may have made one.
  for (const type of ["pointerup", "wheel"]) {
    lab.delegate(type, ".figure-card .plot", (plot) => (plot.parentElement.dataset.moved = "yes"));
  }

  lab.action("unzoom", (button) => {
    const card = button.closest(".figure-card");
    const { id } = card.querySelector(".dash-graph");
    delete card.dataset.moved;
    zoomResets[id] = (zoomResets[id] || 0) + 1;
    draw(id);
  });
})();
