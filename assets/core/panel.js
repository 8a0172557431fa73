// Puts a control's parts into the panel when it is first seen. Dash visits every component on each
// update, so those of a model or a kind that is not in use would slow every slider.
"use strict";

(() => {
  let waiting; // by the id of a control: its parts, as dashboard/components/panel.py gives them
  let loaded; // the instrument whose panel they belong to
  const absent = new Map(); // the props of each of those parts, by its id

  lab.panel = () => document.querySelector(".panel-scroll").id.slice("panel-".length);

  function load() {
    if (loaded === lab.panel()) return;
    loaded = lab.panel();
    absent.clear();
    lab.emit("panel");
    waiting = structuredClone(lab.props("panel-parts").data);
    for (const { props } of Object.values(waiting).flat()) absent.set(props.id, props);
  }

  function mountSeen() {
    load();
    for (const [id, parts] of Object.entries(waiting)) {
      const fold = lab.byId(id).closest("details");
      if (lab.props(id).hidden || (fold && !lab.props(fold.id).open)) continue;
      for (const { props } of parts) {
        absent.delete(props.id);
        // Or drawing it would count as a move.
        if (props.id?.startsWith("slider-")) props.drag_value = props.value;
      }
      delete waiting[id];
      dash_clientside.set_props(id, { children: parts });
    }
  }

  // Like `lab.patch`, for a part of a control that may not be there yet.
  lab.patchControl = (id, props) => {
    load();
    if (absent.has(id)) Object.assign(absent.get(id), props);
    else lab.patch(id, props);
  };

  lab.on("shown", mountSeen);
  lab.delegate("toggle", "details[id]", ({ id, open }) => {
    lab.patch(id, { open });
    mountSeen();
  });
})();
