// What the scripts share: the state of the controls, as the text of each key, and its events.
"use strict";

window.lab = {
  state: {},
  page: null,
  dragging: false,
  phone: matchMedia("(width < 860px)"),
  events: new EventTarget(),

  on(name, listener) {
    lab.events.addEventListener(name, (event) => listener(event.detail));
  },

  emit(name, detail = {}) {
    lab.events.dispatchEvent(new CustomEvent(name, { detail }));
  },

  // A null removes its key, so that the server suggests a value. `how.slider` says that a slider
  // made the change, and `how.remember` that it deserves an entry in the history.
  set(changes, how = {}) {
    for (const [key, text] of Object.entries(changes)) {
      if (text === null) delete lab.state[key];
      else lab.state[key] = String(text);
    }
    lab.emit("change", how);
  },

  // Calls `listener(element, event)` for events inside any element that matches, now or later.
  delegate(type, selector, listener) {
    document.addEventListener(type, (event) => {
      const element = event.target.closest?.(selector);
      if (element) listener(element, event);
    });
  },

  action(name, listener) {
    lab.delegate("click", `[data-action="${name}"]`, listener);
  },

  byId: (id) => document.getElementById(id),

  // For elements that Dash leaves empty. Text is never read as markup.
  write(element, text) {
    if (element && element.textContent !== text) element.textContent = text;
  },
};
