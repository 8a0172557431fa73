// What the scripts share. `lab` is also the namespace of the clientside callbacks.
"use strict";

window.lab = (window.dash_clientside ??= {}).lab = {
  state: {}, // the text of each control, by its key in the link
  dragging: false,
  events: new EventTarget(),
  on: (name, listener) => lab.events.addEventListener(name, ({ detail }) => listener(detail)),
  emit: (name, detail = {}) => lab.events.dispatchEvent(new CustomEvent(name, { detail })),
  byId: (id) => document.getElementById(id),
  props: (id) => dash_component_api.getLayout(id).props,

  // A null removes its key, so that the server suggests a value. `how` may name the `key` that the
  // reader changed, say that a `slider` did it, or ask to `remember` the last state in the history.
  set(changes, how = {}) {
    const keys = Object.keys(changes).filter((key) => (lab.state[key] ?? null) !== changes[key]);
    for (const key of keys) lab.state[key] = changes[key] ?? undefined;
    if (keys.length) lab.emit("change", { keys, ...how });
  },

  // Sets the props that differ. Every `set_props` makes Dash visit all the components.
  patch(id, props) {
    const differs = ([name, value]) =>
      JSON.stringify(lab.props(id)[name] ?? null) !== JSON.stringify(value ?? null);
    const changed = Object.fromEntries(Object.entries(props).filter(differs));
    if (Object.keys(changed).length) dash_clientside.set_props(id, changed);
  },

  // Calls `listener(element, event)` for events inside any element that matches, now or later.
  delegate(type, selector, listener) {
    const notify = (event) => {
      const element = event.target.closest?.(selector);
      if (element) listener(element, event);
    };
    addEventListener(type, notify, { capture: true });
  },
};
