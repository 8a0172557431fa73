// Follows a player (dashboard/components/player.py). A frame is the whole figure cut off at the
// playhead, so it needs no request.
"use strict";

(() => {
  const [ACCENT, REVEAL_MS] = ["var(--accent)", 1500];
  const UNNAMED = { showlegend: false, hoverinfo: "skip" };
  let revealNext = false;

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
    const marker = { color: trace.line.color, size: 11 };
    const head = { x: [now], y: [height], yaxis: trace.yaxis, marker, ...UNNAMED };
    const cut = { ...trace, x: [...x, now, now], y: [...y, height, foot] };
    return trace.line.width && !isNaN(height) ? [cut, head] : cut;
  }

  // An annotation's name is the time from which it may be seen.
  function cut({ data, layout }, now) {
    const line = { color: ACCENT, width: 1 };
    const playhead = { type: "line", x0: now, x1: now, yref: "paper", y0: 0, y1: 1, line };
    const annotations = layout.annotations?.filter(({ name = 0 }) => name <= now);
    const shapes = [...(layout.shapes ?? []), playhead];
    return { data: data.flatMap((t) => until(now, t)), layout: { ...layout, shapes, annotations } };
  }

  lab.scrub = (notch, script) => {
    const { triggered_id, inputs_list } = dash_clientside.callback_context;
    const [slider, moved] = [inputs_list[0].id, triggered_id === inputs_list[0].id];
    const played = notch / lab.props(slider).max;
    for (const id of script?.figures ?? []) {
      lab.figureEdits[id] = played < 1 ? (figure) => cut(figure, played * script.end) : null;
      lab.byId(`${id}-card`).toggleAttribute("data-playing", played < 1);
      if (moved || played < 1) dash_clientside.set_props(id, { figure: lab.figure(id) });
    }
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const play = document.querySelector(".player [data-play]");
    if (revealNext && !moved && !still) lab.play(play, REVEAL_MS);
    revealNext &&= moved;
    return script?.commentary[notch] ?? "";
  };

  lab.delegate("click", ".player [data-add]", () => (revealNext = true));
  lab.on("change", ({ key }) => (revealNext ||= key === "points"));
  lab.on("opened", ({ fresh }) => fresh && (lab.figureEdits = {}));
})();
