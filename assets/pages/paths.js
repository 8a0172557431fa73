// Plays, pauses and scrubs the Paths page's path. A frame is the whole figure cut off at the
// playhead, so it needs no request.
"use strict";

(() => {
  const FIGURES = ["path-figure", "rules-figure"];
  const [PLAY_MS, REVEAL_MS] = [9000, 1200];
  let [share, frame, revealNext] = [1, null, false]; // `share` of the option's life has been played

  const numbers = ({ bdata }) => [...new Float64Array(Uint8Array.from(atob(bdata), (c) => c.charCodeAt()).buffer)];

  function until(now, trace) {
    const [xs, ys] = [numbers(trace.x), numbers(trace.y)];
    const next = xs.findIndex((x) => x > now);
    if (next < 0) return trace;
    const [x, y] = [xs.slice(0, next), ys.slice(0, next)];
    if (next && trace.mode === "lines") {
      const height = y.at(-1) + ((now - x.at(-1)) / (xs[next] - x.at(-1))) * (ys[next] - y.at(-1));
      y.push(height, trace.fill === "toself" ? ys[0] : height);
      x.push(now, now);
    }
    return { ...trace, x, y };
  }

  // An annotation's name is the time from which it may be seen.
  function cut(figure) {
    if (share === 1 || !figure.data.length) return figure;
    const now = share * lab.props("path-script").data.end;
    const line = { color: "var(--accent)", width: 1 };
    const data = figure.data.map((trace) => until(now, trace));
    const heads = data.filter(({ x, line }) => line?.width && x.at?.(-1) === now).map(({ y, yaxis }) => ({
      x: [now], y: y.slice(-1), yaxis, mode: "markers", marker: { color: line.color, size: 11 }, hoverinfo: "skip",
    }));
    const shapes = [...figure.layout.shapes, { type: "line", x0: now, x1: now, y0: 0, y1: 1, yref: "paper", line }];
    const annotations = figure.layout.annotations.filter(({ name = 0 }) => name <= now);
    return { data: [...data, ...heads], layout: { ...figure.layout, shapes, annotations } };
  }

  function stop() {
    cancelAnimationFrame(frame);
    frame = null;
    lab.byId("path-play")?.setAttribute("aria-pressed", false);
  }

  function play(from, milliseconds) {
    const started = performance.now() - from * milliseconds;
    const advance = () => {
      const played = Math.min((performance.now() - started) / milliseconds, 1);
      lab.patch("path-scrub", { value: Math.round(played * lab.props("path-scrub").max) });
      if (played < 1) frame = requestAnimationFrame(advance);
      else stop();
    };
    stop();
    lab.byId("path-play").ariaPressed = true;
    advance();
  }

  lab.playPath = () => (frame === null ? play(share % 1, PLAY_MS) : stop());

  lab.scrubPath = (notch, script) => {
    const [before, fresh] = [share, dash_clientside.callback_context.triggered_id === "path-script"];
    share = script ? notch / lab.props("path-scrub").max : 1;
    for (const id of script && (share < 1 || before < 1) ? FIGURES : []) {
      lab.byId(`${id}-card`).toggleAttribute("data-playing", share < 1);
      dash_clientside.set_props(id, { figure: lab.figure(id) });
    }
    if (fresh && revealNext && !matchMedia("(prefers-reduced-motion: reduce)").matches) play(0, REVEAL_MS);
    if (fresh) revealNext = false;
    return script?.commentary[notch] ?? "";
  };

  for (const id of FIGURES) lab.figureEdits[id] = cut;
  lab.delegate("click", "#path-player [data-add]", () => (revealNext = true));
  for (const type of ["pointerdown", "keydown"]) lab.delegate(type, "#path-scrub", stop);
  lab.on("leave", stop);
  lab.on("opened", ({ fresh }) => fresh && (share = 1));
})();
