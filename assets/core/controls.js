// Joins the controls to the state. They write text, and read nothing from it as a number: the
// server parses it, and answers with the props of every control (see dashboard/callbacks/form.py).
"use strict";

(() => {
  const TYPING_MS = 600;
  const BOX_LAG_MS = 250;
  let values = {}; // by id, as JSON: the value of each control that the state knows of
  let [typing, typingTimer] = [null, null]; // `typing` is the box whose text is not yet entered

  // Dash calls a control's callback for the values given here too, and a task later than the reader
  // gives one. So neither side acts on a value unless it is news.
  function isNews(id, value) {
    const before = values[id];
    values[id] = JSON.stringify(value);
    return values[id] !== before;
  }

  const show = (id, value) =>
    id !== typing?.id && isNews(id, value) && lab.patchControl(id, { value });

  const isoDate = (days) => new Date(days * 864e5).toISOString().slice(0, 10); // days since 1970

  function enter(id, value) {
    const [, part, key] = /^(\w+)-(.+)$/.exec(id);
    const { suffix = "", clears } = lab.byId(`control-${key}`).dataset;
    if (part === "slider") {
      const text = suffix === "date" ? isoDate(value) : value + suffix;
      lab.set({ [key]: text }, { key, slider: true });
      // Later, so as not to hold up the request. The server's answer usually does it first.
      setTimeout(() => lab.byId(`box-${key}`) && show(`box-${key}`, lab.state[key]), BOX_LAG_MS);
      return;
    }
    const text = Array.isArray(value) ? String(value.length) : value; // a switch is a checklist
    const cleared = clears && text !== lab.state[key] ? clears.split(" ") : [];
    lab.set({ ...Object.fromEntries(cleared.map((each) => [each, null])), [key]: text }, { key });
  }

  lab.control = (value) => {
    const [{ id }] = dash_clientside.callback_context.inputs_list;
    if (!lab.page || lab.opening || value == null || id === typing?.id) return;
    if (isNews(id, value)) enter(id, value);
  };

  // Text is entered on Enter, on leaving its box, or after a pause. The box's own `debounce` is not
  // used: it puts the caret back a moment after each key, which scrambles quick typing.
  lab.finishTyping = () => {
    const box = typing;
    clearTimeout(typingTimer);
    typing = null;
    if (box?.isConnected && isNews(box.id, box.value)) enter(box.id, box.value);
  };
  lab.delegate("input", "input[id^=box-]", (box) => {
    if (box !== typing) lab.finishTyping();
    clearTimeout(typingTimer);
    [typing, typingTimer] = [box, setTimeout(lab.finishTyping, TYPING_MS)];
  });
  lab.delegate("keydown", "input[id^=box-]", (_, { key }) => key === "Enter" && lab.finishTyping());
  lab.delegate("focusout", "input[id^=box-]", lab.finishTyping);
  lab.delegate("click", "button, a", lab.finishTyping); // On a phone, a tap may leave the focus.

  lab.on("panel", () => (values = {}));
  lab.on("form", ({ props, suggested, contract, current }) => {
    if (current) Object.assign(lab.state, suggested);
    for (const [id, { value, ...others }] of Object.entries(props)) {
      lab.patchControl(id, others);
      // An answer to an older state must not take back what the reader has done since.
      if (current && value !== undefined) show(id, value);
    }
    if (contract) lab.patch("contract", { data: contract });
    lab.emit("shown");
  });

  lab.choosePreset = (key, presets) => {
    if (key && isNews("app-presets", key)) {
      const cleared = Object.fromEntries(lab.page.cleared.map((each) => [each, ""]));
      lab.set({ ...presets[key], ...cleared }, { remember: true });
    }
  };

  lab.delegate("click", "[data-props]", ({ dataset }) => lab.patch(...JSON.parse(dataset.props)));
  lab.delegate("click", "[data-set]", ({ dataset }) => {
    lab.set(JSON.parse(dataset.set), { key: "", remember: true });
  });
  lab.delegate("click", "[data-add]", (button) => {
    const { key, amount, low, high } = JSON.parse(button.dataset.add);
    const sum = (Number(lab.state[key]) || 0) + amount;
    lab.set({ [key]: String(Math.min(Math.max(sum, low), high)) }, { key });
  });
})();
