// Gives a figure the colours and the type size of the page.
"use strict";

(() => {
  const VARIABLE = /^var\((--[\w-]+)\)(?:\/([\d.]+))?$/;
  const narrow = matchMedia("(width < 600px)");
  let palette = {};
  let look = null;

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
    const font = { size: narrow.matches ? 11 : 13, color: "var(--muted)" };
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
        margin: { l: narrow.matches ? 44 : 60, r: 12, t: 6, b: 44 },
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

  lab.themed = ({ data, layout }) => {
    const { scale, base } = (look ??= readLook());
    return { data: themed(data, scale), layout: { template: base, ...themed(layout, scale) } };
  };

  lab.on("theme", () => {
    palette = {};
    look = null;
    lab.emit("look");
  });
  narrow.addEventListener("change", () => lab.emit("theme"));
})();
