// Follows the Paths page's player. A frame is the whole figure cut off at the playhead, so it needs
// no request.
"use strict";

(() => {
  const FIGURES = ["path-figure", "rules-figure"];
  const [ACCENT, REVEAL_MS] = ["var(--accent)", 1200];
  let revealNext = false;

  const played = () => lab.props("path-scrub").drag_value / lab.props("path-scrub").max;
  const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt());

  // A trace up to `now`, and a dot at its head if it is a line that has not ended.
  function until(now, trace) {
    const [xs, ys] = [trace.x, trace.y].map(({ bdata }) => new Float64Array(bytes(bdata).buffer));
    const next = xs.findIndex((x) => x > now);
    if (next < 0) return trace;
    const [x, y] = [[...xs.slice(0, next)], [...ys.slice(0, next)]];
    if (!next || trace.mode !== "lines") return { ...trace, x, y };
    const height = y.at(-1) + ((now - x.at(-1)) / (xs[next] - x.at(-1))) * (ys[next] - y.at(-1));
    const foot = trace.fill === "toself" ? ys[0] : height;
    const head = { x: [now], y: [height], yaxis: trace.yaxis, marker: { color: ACCENT, size: 11 } };
    const cut = { ...trace, x: [...x, now, now], y: [...y, height, foot] };
    return trace.line.width ? [cut, head] : cut;
  }

  // An annotation's name is the time from which it may be seen.
  function atPlayhead({ data, layout }) {
    if (played() === 1 || !data.length) return { data, layout };
    const now = played() * lab.props("path-script").data.end;
    const line = { color: ACCENT, width: 1 };
    const shapes = [
      ...layout.shapes,
      { type: "line", x0: now, x1: now, yref: "paper", y0: 0, y1: 1, line },
    ];
    const annotations = layout.annotations.filter(({ name = 0 }) => name <= now);
    return {
      data: data.flatMap((each) => until(now, each)),
      layout: { ...layout, shapes, annotations },
    };
  }

  lab.scrubPath = (notch, script) => {
    const moved = dash_clientside.callback_context.triggered_id === "path-scrub";
    for (const id of FIGURES) {
      lab.byId(`${id}-card`).toggleAttribute("data-playing", Boolean(script) && played() < 1);
      if (script && moved) dash_clientside.set_props(id, { figure: lab.figure(id) });
    }
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (revealNext && !moved && !still) lab.play(lab.byId("path-play"), REVEAL_MS);
    revealNext &&= moved;
    return script?.commentary[notch] ?? "";
  };

  for (const id of FIGURES) lab.figureEdits[id] = atPlayhead;
  lab.delegate("click", "#path-player [data-add]", () => (revealNext = true));
})();
