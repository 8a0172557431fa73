// Plays, pauses and scrubs the Paths page's path. The figures are drawn whole, and what lies
// after the playhead is clipped away, so a frame costs neither a request nor a redraw.
"use strict";

(() => {
  const FIGURES = ["path-figure", "rules-figure"];
  const PLAY_MS = 9000;
  const REVEAL_MS = 1200;
  const NOTCHES = 252;
  let script = null; // the path and its clocks, in the units of the axes
  let share = 1; // of the option's life that has been played
  let frame = null;
  let revealNext = false;

  // The height at `x` of the graph through some corners, which may jump.
  function heightAt(xs, ys, x) {
    const next = xs.findIndex((corner) => corner > x);
    if (next < 1) return ys.at(next);
    const weight = (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
    return ys[next - 1] + weight * (ys[next] - ys[next - 1]);
  }

  function commentary(now) {
    const when = script.unit === "day" ? `Day ${Math.ceil(now)}` : `Year ${now.toFixed(1)}`;
    const price = heightAt(script.times, script.prices, now).toPrecision(4);
    const clocks = script.clocks.map(({ name, window, times, readings }) => {
      const reading = heightAt(times, readings, now).toFixed(script.decimals);
      return `${name} ${reading} of ${window}`;
    });
    const over = script.trigger !== null && now >= script.trigger;
    return [`${when}: price ${price}`, ...(over ? [script.knocked] : clocks)].join(", ");
  }

  function shape(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  function playheadOf(plot) {
    if (!plot.querySelector(".playhead")) {
      plot.querySelector(".svg-container").append(shape("svg", { class: "playhead" }));
      plot.on("plotly_afterplot", render);
    }
    return plot.querySelector(".playhead");
  }

  function drawPlayhead(id, now) {
    const plot = lab.plot(id);
    const { xaxis, yaxis, yaxis2, _size: area } = plot?._fullLayout ?? {};
    if (!xaxis?.l2p) return;
    const across = xaxis.l2p(now);
    const x = xaxis._offset + across;
    const dot = (axis, xs, ys) =>
      shape("circle", { cx: x, cy: axis._offset + axis.l2p(heightAt(xs, ys, now)), r: 6 });
    const clocks = id === FIGURES[0] && yaxis2 ? script.clocks : [];
    const past = shape("rect", { x: -1e4, y: -1e4, width: 1e4 + across, height: 2e4 });
    playheadOf(plot).replaceChildren(
      shape("clipPath", { id: `${id}-past` }, past),
      shape("line", { x1: x, x2: x, y1: area.t, y2: area.t + area.h }),
      dot(yaxis, script.times, script.prices),
      ...clocks
        .filter(({ times }) => now <= times.at(-1))
        .map(({ times, readings }) => dot(yaxis2, times, readings)),
    );
  }

  // An annotation's name is the time from which it may be seen.
  function uncoverLabels(id, now) {
    const plot = lab.plot(id);
    for (const label of plot?.querySelectorAll(".annotation") ?? []) {
      const from = Number(plot.layout.annotations?.[label.dataset.index]?.name ?? 0);
      label.style.opacity = now < from ? 0 : 1;
    }
  }

  function scrubber() {
    const slot = lab.byId("path-scrub");
    if (!slot.firstChild) {
      const range = { type: "range", min: 0, max: NOTCHES, ariaLabel: "Time along the path" };
      slot.append(Object.assign(document.createElement("input"), range));
    }
    return slot.firstChild;
  }

  function render() {
    if (!script || !lab.byId("path-player")) return;
    const now = share * script.end;
    const text = commentary(now);
    Object.assign(scrubber(), { value: share * NOTCHES, ariaValueText: text });
    scrubber().style.setProperty("--share", share);
    lab.byId("path-play").ariaPressed = frame !== null;
    for (const id of FIGURES) {
      const card = lab.byId(id).closest(".figure-card");
      card.toggleAttribute("data-now", share < 1);
      card.style.setProperty("--commentary", id === FIGURES[0] ? JSON.stringify(text) : '""');
      if (share < 1) drawPlayhead(id, now);
      uncoverLabels(id, share < 1 ? now : Infinity);
    }
  }

  function goTo(place) {
    cancelAnimationFrame(frame);
    frame = null;
    share = place;
    render();
  }

  function play(from, milliseconds) {
    const started = performance.now() - from * milliseconds;
    const advance = () => {
      share = Math.min((performance.now() - started) / milliseconds, 1);
      frame = share < 1 ? requestAnimationFrame(advance) : null;
      render();
    };
    cancelAnimationFrame(frame);
    advance();
  }

  lab.action("play-path", () => (frame === null ? play(share % 1, PLAY_MS) : goTo(share)));
  lab.delegate("input", "#path-scrub input", (slider) => goTo(slider.value / NOTCHES));
  lab.delegate("click", "#path-player [data-add]", () => (revealNext = true));

  lab.on("painted", ({ updates }) => {
    if (!updates["path-script"]) return;
    if (!updates["path-script"].props.data) goTo(1);
    script = updates["path-script"].props.data;
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (revealNext && !still) play(0, REVEAL_MS);
    else render();
    revealNext = false;
  });

  lab.on("leave", () => {
    script = null;
    goTo(1);
  });
})();
