// Joins the controls to the state. They write text, and read nothing from it as a number: the
// server parses it, and answers with the props of every control (see dashboard/callbacks/form.py).
"use strict";

(() => {
  const TYPING_MS = 600;
  let typingTimer;

  function enter(id, value) {
    const [, part, key] = /^(\w+)-(.+)$/.exec(id);
    const { suffix = "", clears } = lab.byId(`control-${key}`).dataset;
    if (part === "slider") {
      lab.set({ [key]: value + suffix }, { key, slider: true });
      lab.patch(`box-${key}`, { value: lab.state[key] });
      return;
    }
    const text = Array.isArray(value) ? String(value.length) : value; // a switch is a checklist
    if (text !== lab.state[key]) lab.set({ ...(clears && { [clears]: null }), [key]: text }, { key });
  }

  // The callback of every control. Dash also calls it for the values that `lab.patch` gives them.
  lab.control = (value) => {
    const [{ id }] = dash_clientside.callback_context.inputs_list;
    if (value == null || JSON.stringify(value) === JSON.stringify(lab.patched[id])) return;
    delete lab.patched[id];
    if (lab.page) enter(id, value);
  };

  // A box reports on Enter or on leaving it. A pause in typing should do as well.
  lab.delegate("input", ".control input[type=text]", (box) => {
    clearTimeout(typingTimer);
    typingTimer = setTimeout(() => dash_clientside.set_props(box.id, { value: box.value }), TYPING_MS);
  });
  for (const type of ["change", "focusout"]) addEventListener(type, () => clearTimeout(typingTimer));

  lab.on("form", ({ props, suggested, contract, current }) => {
    if (current) Object.assign(lab.state, suggested);
    for (const [id, { value, ...others }] of Object.entries(props)) {
      // An answer to an older state must not take back what the reader has done since.
      lab.patch(id, current && value !== undefined ? { value, ...others } : others);
    }
    if (contract) lab.patch("contract", { data: contract });
  });

  lab.choosePreset = (key, presets) => {
    if (key && key !== lab.patched["app-presets"]) lab.set(presets[key], { remember: true });
    delete lab.patched["app-presets"];
  };

  lab.delegate("toggle", "details[id]", ({ id, open }) => lab.patch(id, { open }));
  lab.delegate("click", "[data-set]", ({ dataset }) => {
    lab.set(JSON.parse(dataset.set), { key: "", remember: true });
  });
  lab.delegate("click", "[data-add]", (button) => {
    const { key, amount, low, high } = JSON.parse(button.dataset.add);
    const sum = (Number(lab.state[key]) || 0) + amount;
    lab.set({ [key]: String(Math.min(Math.max(sum, low), high)) }, { key });
  });
})();
