// What dcc.Slider lacks: playing by itself, saying when it is held, and letting a finger scroll.
"use strict";

(() => {
  const SLIDER = ".dash-slider-root";
  const SLOP_PIXELS = 8;
  const [SMOOTH_FRAME_MS, LONGEST_REST_MS] = [50, 2000];
  let [playing, touch] = [null, null];

  function release() {
    if (!lab.dragging || playing) return;
    lab.dragging = false;
    lab.emit("release");
  }

  function stop() {
    if (playing) playing.ariaPressed = false;
    playing = null;
    release();
  }

  // Moves the slider that a button names back and forth, or `once` to its end. After a slow frame
  // it rests for as long again, so that a slow device still has time to answer the reader.
  lab.play = (button, milliseconds = Number(button.dataset.play)) => {
    const [id, once] = [button.value, "once" in button.dataset];
    const { min, max, step, drag_value } = lab.props(id);
    const from = (drag_value - min) / (max - min);
    const started = performance.now() - (once ? from % 1 : from) * milliseconds;
    let [last, rest] = [performance.now(), 0];
    const frame = () => {
      if (playing !== button) return;
      const now = performance.now();
      const overrun = Math.max(now - last - 2 * SMOOTH_FRAME_MS, last - now);
      [last, rest] = [now, Math.min(Math.max(rest + overrun, 0), LONGEST_REST_MS)];
      if (rest) return requestAnimationFrame(frame);
      const runs = Math.min((now - started) / milliseconds, once ? 1 : Infinity);
      const steps = Math.round(((max - min) * Math.min(runs % 2, 2 - (runs % 2))) / step);
      const value = Number(Math.min(min + steps * step, max).toPrecision(12));
      if (value !== lab.props(id).value) dash_clientside.set_props(id, { value, drag_value: value });
      requestAnimationFrame(once && runs === 1 ? stop : frame);
    };
    stop();
    [playing, button.ariaPressed, lab.dragging] = [button, true, true];
    frame();
  };

  // The slider hears of a finger only once it has moved sideways, or lifted without scrolling.
  function screenTouch(slider, event) {
    if (event.pointerType !== "touch") return;
    if (event.type === "pointerdown") touch = { x: event.x, y: event.y };
    const [across, down] = [Math.abs(event.x - touch.x), Math.abs(event.y - touch.y)];
    touch.sliding ||= across > SLOP_PIXELS && across > down;
    if (event.type === "pointerup") {
      const tapped = !touch.sliding && event.target.role !== "slider";
      touch.sliding = true;
      if (tapped) event.target.dispatchEvent(new PointerEvent("pointermove", event));
      // Not having seen the finger land, the slider may not report its release.
      const { id } = slider.closest("[id]");
      setTimeout(() => dash_clientside.set_props(id, { value: lab.props(id).drag_value }), 50);
    }
    if (!touch.sliding) event.stopPropagation();
  }

  for (const type of ["down", "move", "up"]) lab.delegate(`pointer${type}`, SLIDER, screenTouch);
  lab.delegate("keydown", SLIDER, stop);
  lab.delegate("pointerdown", SLIDER, () => {
    stop();
    lab.dragging = true;
  });
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, release);
  document.addEventListener("visibilitychange", stop);
  lab.on("leave", stop);
  lab.on("change", ({ slider }) => slider || stop());
  lab.delegate("click", "[data-play]", (play) => (playing === play ? stop() : lab.play(play)));
})();
