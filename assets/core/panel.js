// Puts a control's parts into the panel when it is first seen. Dash visits every component on each
// update, so those of a model or a kind that is not in use would slow every slider.
"use strict";

(() => {
  const kept = {}; // by id: the props of each part that is not there yet
  let waiting; // by key: the parts of each such control, as dashboard/components/panel.py gives them

  const unmounted = () => (waiting ??= structuredClone(lab.props("panel-parts").data));

  function mountSeen() {
    for (const [key, parts] of Object.entries(unmounted())) {
      const id = `control-${key}`;
      const fold = lab.byId(id).closest("details");
      if (lab.props(id).hidden || (fold && !lab.props(fold.id).open)) continue;
      for (const { props } of parts) {
        Object.assign(props, kept[props.id]);
        // Or drawing it would count as a move.
        if (props.id?.startsWith("slider-")) props.drag_value = props.value;
      }
      delete waiting[key];
      dash_clientside.set_props(id, { children: parts });
    }
  }

  // Like `lab.patch`, for any part of any control.
  lab.patchControl = (id, props) => {
    const [, part, key] = /^(\w+)-(.+)$/.exec(id);
    if (part !== "control" && key in unmounted()) Object.assign((kept[id] ??= {}), props);
    else lab.patch(id, props);
  };

  lab.on("shown", mountSeen);
  lab.delegate("toggle", "details[id]", ({ id, open }) => {
    lab.patch(id, { open });
    mountSeen();
  });
})();
