// Makes the controls of dashboard/markup.py work. They write text into the state and read
// nothing from it as a number: the server parses, and says where each slider stands.
"use strict";

(() => {
  const TYPING_MS = 600;
  const SWEEP_MS = 6000;
  let fields = {};
  let lastFromSlider = false;
  let typingTimer;
  let playing = null;

  const keyOf = (element) => element.closest(".control").dataset.key;
  const all = () => document.querySelectorAll(".control[data-key]");

  function element(tag, properties) {
    return Object.assign(document.createElement(tag), properties);
  }

  function build(control) {
    const { key } = control.dataset;
    const box = element("input", { id: `box-${key}`, type: "text", maxLength: 40 });
    Object.assign(box, { autocomplete: "off", autocapitalize: "off", spellcheck: false });
    box.setAttribute("aria-describedby", `message-${key} help-${key}`);
    control.querySelector(".box-slot").append(box);
    control
      .querySelector(".slider-slot")
      ?.append(
        element("input", { id: `slider-${key}`, type: "range" }),
        element("button", { className: "play", ariaPressed: "false" }),
      );
    name(control, control.dataset.name);
  }

  function name(control, text) {
    const [box, slider] = control.querySelectorAll("input");
    box.ariaLabel = `${text}, exact value`;
    if (!slider) return;
    slider.ariaLabel = text;
    slider.nextSibling.ariaLabel = slider.nextSibling.title = `Sweep: ${text}`;
  }

  // Shows the state's text. A box that is being typed in is left alone.
  function showText(control) {
    const text = lab.state[control.dataset.key] ?? "";
    const box = control.querySelector("input[type=text], select");
    if (box && !box.dataset.typing && box.value !== text) box.value = text;
    for (const button of control.querySelectorAll(".segments button")) {
      button.ariaPressed = button.value === text;
    }
    control.querySelector(".switch")?.setAttribute("aria-checked", text === "1");
  }

  // Shows what the server made of that text.
  function showField(control, field, moveSlider) {
    if (!field) return;
    control.hidden = Boolean(field.hidden);
    lab.write(control.querySelector(".message"), field.message || "");
    const [box, slider] = control.querySelectorAll("input");
    if (!box) return;
    box.ariaInvalid = Boolean(field.message);
    box.placeholder = field.placeholder || "";
    lab.write(control.querySelector(".reading"), field.reading || "");
    if (field.title) {
      lab.write(control.querySelector(".control-name"), field.title);
      lab.write(control.querySelector(".help span"), field.help);
      name(control, `${field.title} ${field.symbol}`.trim());
    }
    if (!slider || !field.slider) return;
    const { value, suffix, ...range } = field.slider;
    if (!lastFromSlider || !slider.max) Object.assign(slider, range);
    if (moveSlider) slider.value = value;
    slider.dataset.suffix = suffix;
    slider.ariaValueText = `${box.value} ${field.reading || ""}`.trim();
    fill(slider);
  }

  function fill(slider) {
    const share = (slider.value - slider.min) / (slider.max - slider.min);
    slider.style.setProperty("--share", share || 0);
  }

  function adopt() {
    for (const control of all()) {
      if (control.dataset.ready) continue;
      control.dataset.ready = "yes";
      if (control.matches(".number")) build(control);
      showText(control);
      showField(control, fields[control.dataset.key], true);
    }
  }

  function slide(slider) {
    fill(slider);
    lab.set({ [keyOf(slider)]: slider.value + (slider.dataset.suffix || "") }, { slider: true });
  }

  function release() {
    if (!lab.dragging || playing) return;
    lab.dragging = false;
    lab.set({}, { slider: true });
  }

  function commit(box) {
    clearTimeout(typingTimer);
    delete box.dataset.typing;
    if (box.value !== lab.state[keyOf(box)]) lab.set({ [keyOf(box)]: box.value });
  }

  function choose(control, text) {
    const cleared = fields[keyOf(control)]?.clears || [];
    if (text === lab.state[keyOf(control)]) return;
    lab.set({ ...Object.fromEntries(cleared.map((key) => [key, null])), [keyOf(control)]: text });
  }

  function sweep(button) {
    const slider = button.previousSibling;
    const [low, span] = [Number(slider.min), slider.max - slider.min];
    const started = performance.now() - ((slider.value - low) / span) * SWEEP_MS;
    const frame = () => {
      if (playing !== button) return;
      const before = slider.value;
      const phase = ((performance.now() - started) / SWEEP_MS) % 2;
      slider.value = low + span * Math.min(phase, 2 - phase);
      if (slider.value !== before) slide(slider);
      requestAnimationFrame(frame);
    };
    playing = button;
    button.ariaPressed = lab.dragging = true;
    frame();
  }

  function stopSweep() {
    if (!playing) return;
    playing.ariaPressed = false;
    playing = null;
    release();
  }

  lab.on("start", () => {
    new MutationObserver((changes) => {
      if (changes.some(({ target }) => !target.closest(".plot, .control"))) adopt();
    }).observe(lab.byId("app-page"), { childList: true, subtree: true });
    adopt();
  });

  lab.on("leave", stopSweep);
  lab.on("opened", () => (lastFromSlider = false));

  lab.on("change", ({ slider }) => {
    lastFromSlider = Boolean(slider);
    all().forEach(showText);
  });

  lab.on("controls", (controls) => {
    fields = controls.fields;
    adopt();
    if (controls.current && Object.keys(controls.suggested).length) lab.set(controls.suggested);
    for (const control of all()) {
      const { key } = control.dataset;
      showText(control);
      showField(control, fields[key], controls.state[key] === lab.state[key]);
    }
  });

  lab.delegate("pointerdown", ".control input[type=range]", () => {
    stopSweep();
    lab.dragging = true;
  });
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, release);
  document.addEventListener("visibilitychange", stopSweep);
  lab.delegate("input", ".control input[type=range]", slide);

  lab.delegate("input", ".control input[type=text]", (box) => {
    box.dataset.typing = "yes";
    clearTimeout(typingTimer);
    typingTimer = setTimeout(() => commit(box), TYPING_MS);
  });
  for (const type of ["change", "focusout"]) {
    lab.delegate(type, ".control input[data-typing]", commit);
  }

  lab.delegate("change", ".control select", (menu) => choose(menu, menu.value));
  lab.delegate("click", ".control .segments button", (button) => choose(button, button.value));
  lab.delegate("click", ".control .switch", (toggle) =>
    choose(toggle, lab.state[keyOf(toggle)] === "1" ? "0" : "1"),
  );
  lab.delegate("click", ".control .play", (button) => {
    const again = playing === button;
    stopSweep();
    if (!again) sweep(button);
  });
  lab.delegate("click", "[data-set]", (button) => lab.set(JSON.parse(button.dataset.set)));
  lab.delegate("click", "[data-add]", (button) => {
    const { key, amount, low, high } = JSON.parse(button.dataset.add);
    const sum = (Number(lab.state[key]) || 0) + amount;
    lab.set({ [key]: Math.min(Math.max(sum, low), high) });
  });
})();
