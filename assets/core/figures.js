// Turns a figure from the server into a dcc.Graph's: in the page's colours and type size, since
// Plotly cannot read CSS variables, and with the reader's camera.
"use strict";

(() => {
  const VARIABLE = /^var\((--[\w-]+)\)(?:\/([\d.]+))?$/;
  const cameras = {}; // by the id of a graph
  let palette = {};
  lab.figureEdits = {}; // by the id of a graph: what its page does to each figure first

  function colour(text) {
    const [, name, alpha] = VARIABLE.exec(text) ?? [];
    if (!name) return text;
    const css = (palette[name] ??= getComputedStyle(document.body).getPropertyValue(name).trim());
    if (!alpha) return css;
    return `rgba(${[1, 3, 5].map((at) => parseInt(css.slice(at, at + 2), 16))},${alpha})`;
  }

  // A copy with its variables resolved, and its lines, markers and type enlarged by `scale`.
  function themed(value, scale, path = "") {
    if (typeof value === "string") return colour(value);
    if (typeof value === "number") {
      if (/(line\.width|marker\.size)$/.test(path)) return value * scale ** 1.4;
      return /(font\.size|\.standoff|margin\.l)$/.test(path) ? value * scale : value;
    }
    if (Array.isArray(value)) return value.map((item) => themed(item, scale));
    const entries = Object.entries(value ?? {}).map(([k, v]) => [
      k,
      themed(v, scale, `${path}.${k}`),
    ]);
    return value && typeof value === "object" ? Object.fromEntries(entries) : value;
  }

  // With a `uirevision`, dcc.Graph snaps a turned camera back. So the camera is carried over here.
  function keepCamera(id, layout) {
    const graph = lab.byId(id);
    [layout.meta, layout.uirevision] = [layout.uirevision, undefined];
    const touched = graph.matches("[data-moved] *, :active"); // turned before, or held now
    if (touched && lab.props(id).figure.layout.meta === layout.meta) {
      // Plotly reports a wheel's or a finger's last move only when a mouse button is let go.
      graph.querySelector("canvas")?.dispatchEvent(new MouseEvent("mouseup"));
      cameras[id] = lab.props(id).relayoutData?.["scene.camera"] ?? cameras[id];
    } else delete cameras[id];
    // The field of view is set by the height, so a narrow frame has to stand further back.
    const back = Math.max(1.05, (1.65 * graph.clientHeight) / graph.clientWidth || 0);
    for (const axis of "xyz") layout.scene.camera.eye[axis] *= back;
    layout.scene.camera = cameras[id] ?? layout.scene.camera;
  }

  lab.figure = (id) => {
    const given = lab.props({ type: "figure", id }).data;
    const { scale, narrow } = lab.props("look").data;
    const { data, layout } = themed(lab.figureEdits[id]?.(given) ?? given, scale);
    layout.template = themed(lab.props("figure-template").data, narrow ? 0.85 * scale : scale);
    layout.uirevision += `/${lab.props(`${id}-reset`).n_clicks ?? 0}`;
    layout.editrevision = 0; // the server decides where a dragged line ends up
    if (layout.scene?.camera?.eye) keepCamera(id, layout);
    // A finger that lands on a flat chart means to scroll the page.
    else if (matchMedia("(pointer: coarse)").matches) layout.dragmode ??= false;
    return { data, layout };
  };

  lab.draw = (given, look, resets, relayout) => {
    const {
      triggered,
      outputs_list: [{ id }],
    } = dash_clientside.callback_context;
    const changed = (prop) => triggered.some(({ prop_id }) => prop_id.endsWith(prop));
    if (!given) throw dash_clientside.PreventUpdate; // Its card may not be on the page yet.
    const { dataset } = lab.byId(`${id}-card`);
    let stray = false; // a stroke, or a line dropped where it changes nothing
    if (changed("relayoutData")) {
      cameras[id] = relayout["scene.camera"] ?? cameras[id];
      if (/range\[/.test(Object.keys(relayout))) dataset.moved = "";
      stray = /shapes/.test(Object.keys(relayout)) && !lab.dropLine(given, relayout);
    }
    if (changed("n_clicks")) delete dataset.moved;
    const outdated = stray || changed(".data") || changed("n_clicks");
    if (!outdated) throw dash_clientside.PreventUpdate;
    dataset.drawn = given.data.length ? "data" : "message";
    return [lab.figure(id), given.summary ?? ""];
  };

  // A picture has one size on every device, and its title, terms and caption above the plot.
  lab.delegate("click", "[data-picture]", ({ dataset: { picture: id }, value: format }) => {
    const { data, layout } = lab.byId(id).querySelector(".js-plotly-plot");
    const { terms = "", summary = "" } = lab.props({ type: "figure", id }).data;
    const still = summary.replace(/ Drag .*/, ""); // nothing can be dragged in a picture
    const lines = `${terms}\n${still}`.match(/\S.{0,135}(?=\s|$)/g) ?? [];
    const named = lab.byId(`${id}-card`).querySelectorAll("header :is(h2, .dash-dropdown)");
    const text = Array.from(named, (part) => part.textContent).join(" ");
    const subtitle = { text: lines.join("<br>"), font: { size: 13 } };
    const font = { size: 18, weight: 600, color: colour("var(--ink)") };
    const title = { text, subtitle, font, x: 0.015, y: 0.965, yanchor: "top" };
    const margin = { ...layout.margin, t: (layout.margin?.t ?? 0) + 90 + 17 * lines.length };
    const legend = { ...layout.legend, yref: "paper", y: 1.01, yanchor: "bottom" };
    const filename = `parisian-${id.replace(/-figure$/, "")}`;
    const file = { format, filename, width: 1000, height: 680, scale: format === "png" ? 2 : 1 };
    Plotly.downloadImage({ data, layout: { ...layout, title, margin, legend } }, file);
  });
  const turned = (canvas) => (canvas.closest(".figure-card").dataset.moved = "");
  for (const type of ["pointerup", "wheel"]) lab.delegate(type, ".plot canvas", turned);
  lab.on("display", () => (palette = {}));
})();
