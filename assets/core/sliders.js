// What dcc.Slider lacks: playing by itself, saying when it is held, and letting a finger scroll.
"use strict";

(() => {
  const SWEEP_MS = 6000;
  const SLOP_PIXELS = 8;
  const SLIDER = ".dash-slider-root";
  let playing = null;
  let touch = null;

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

  function sweep(button) {
    const { min, max, step, drag_value } = lab.props(button.value);
    const started = performance.now() - ((drag_value - min) / (max - min)) * SWEEP_MS;
    const frame = () => {
      if (playing !== button) return;
      const phase = ((performance.now() - started) / SWEEP_MS) % 2;
      const steps = Math.round(((max - min) * Math.min(phase, 2 - phase)) / step);
      const value = Number(Math.min(min + steps * step, max).toPrecision(12));
      if (value !== lab.props(button.value).value) dash_clientside.set_props(button.value, { value });
      requestAnimationFrame(frame);
    };
    playing = button;
    button.ariaPressed = lab.dragging = true;
    frame();
  }

  // The slider hears of a finger only once it has moved sideways, or lifted without scrolling.
  function screenTouch(_, event) {
    if (event.pointerType !== "touch") return;
    if (event.type === "pointerdown") touch = { x: event.x, y: event.y };
    const [across, down] = [Math.abs(event.x - touch.x), Math.abs(event.y - touch.y)];
    touch.sliding ||= across > SLOP_PIXELS && across > down;
    if (event.type === "pointerup" && !touch.sliding && event.target.role !== "slider") {
      touch.sliding = true;
      event.target.dispatchEvent(new PointerEvent("pointermove", event));
    }
    if (!touch.sliding) event.stopPropagation();
    // Not having seen the finger land, the slider may not report its release.
    const { id } = event.target.closest("[id]");
    const settle = () => dash_clientside.set_props(id, { value: lab.props(id).drag_value });
    if (event.type === "pointerup") setTimeout(settle, 50);
  }

  for (const type of ["down", "move", "up"]) lab.delegate(`pointer${type}`, SLIDER, screenTouch);
  lab.delegate("pointerdown", SLIDER, () => {
    stop();
    lab.dragging = true;
  });
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, true);
  addEventListener("blur", release);
  document.addEventListener("visibilitychange", stop);
  lab.on("leave", stop);
  lab.on("change", ({ slider }) => slider || stop());
  lab.delegate("click", ".control .play", (button) => {
    const again = playing === button;
    stop();
    if (!again) sweep(button);
  });
})();
