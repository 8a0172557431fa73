// Puts what views answer on the page. Whatever a view wrote is marked stale from the moment that
// its inputs change until it is written again.
"use strict";

(() => {
  const written = new Map(); // element id -> {view, json}

  // Those that the view of this name wrote last; with null, those of every view.
  const elementsOf = (name) =>
    [...written].flatMap(([id, { view }]) => ((name ?? view) === view && lab.byId(id)) || []);

  // Each `set_props` makes Dash visit every component, so text replaces text in place.
  function setProps(id, props) {
    const nodes = lab.byId(id)?.childNodes;
    const onlyText = Object.keys(props).length === 1 && typeof props.children === "string";
    if (onlyText && props.children && nodes?.length === 1 && nodes[0] instanceof Text) {
      nodes[0].data = props.children;
    } else dash_clientside.set_props(id, props);
  }

  function mark(element, why) {
    const marked = element?.matches(".plot") ? [element, element.parentElement] : [element];
    for (const target of marked) {
      if (why) target?.setAttribute("data-stale", why);
      else target?.removeAttribute("data-stale");
    }
  }

  function onScreen(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  lab.results = {
    paint(view, updates, current) {
      for (const [id, update] of Object.entries(updates)) {
        const json = JSON.stringify(update);
        if (written.get(id)?.json !== json || update.figure?.append) {
          if (update.figure) lab.show(id, update.figure);
          else setProps(id, update.props);
        }
        // Showing or hiding an element is not a result that can be out of date.
        const isResult = update.figure || Object.keys(update.props).some((key) => key !== "hidden");
        written.set(id, { view: isResult ? view : "", json });
        if (isResult) mark(lab.byId(id), current ? null : "waiting");
      }
      lab.emit("painted", { view, updates, current });
    },

    outdate(view) {
      if (!view) return;
      for (const element of elementsOf(view)) mark(element, element.dataset.stale || "waiting");
    },

    // A number that cannot be brought up to date is taken away, not only dimmed.
    withdraw(view) {
      for (const element of elementsOf(view).filter(({ dataset }) => dataset.stale)) {
        mark(element, "failed");
        if (!element.matches(".stat-value")) continue;
        setProps(element.id, { children: "—" });
        written.get(element.id).json = null;
      }
    },

    outOfSight(view) {
      const elements = elementsOf(view);
      return elements.length > 0 && !elements.some(onScreen);
    },
  };

  lab.on("unmount", () => written.clear());
})();
