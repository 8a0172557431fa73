// Keeps each view of the page up to date with the state, at two speeds.
//
// The first fast view leads: it goes out whenever the state has changed and its lane is free, so
// the latest value wins, and its reply also says whether the controls are valid. Other fast views
// follow it. Slow views wait for the release, and go one step a request.
// Whatever a view wrote is marked stale from the moment of a change until it is written again.
"use strict";

(() => {
  const QUIET_MS = 200;
  const REPLACED = "replaced";
  const busy = new Set();
  const written = new Map(); // element id -> {view, json}
  let check; // stands for the controls, and leads when no view needs to
  let views = [];
  let quiet = true;
  let quietTimer;
  let valid = true;

  const wanted = (view) =>
    JSON.stringify(view.uses ? view.uses.map((key) => lab.state[key]) : lab.state);
  const due = (view) => view.done !== wanted(view);
  const ready = (view) => due(view) && !view.sent && !view.resting;
  const slow = (view) => view.slow || view.deferred === wanted(view);
  const elementsOf = (view) =>
    [...written].flatMap(([id, by]) => (by.view === view && lab.byId(id)) || []);

  function schedule() {
    if (!views.length) return;
    const lead = views.find((view) => view !== check && !view.slow);
    const leading = lead && due(lead) && !slow(lead) && (valid || due(check));
    const first = leading ? lead : check;
    if (ready(first)) send("lead", first);
    if (valid && !leading && !due(check)) {
      send("fast", nextFast());
      if (quiet && !lab.dragging) send("slow", nextSlow());
    }
    const working = valid ? views.some((view) => due(view) && !parked(view)) : due(check);
    document.documentElement.toggleAttribute("data-idle", !working);
  }

  function nextFast() {
    const worthwhile = (view) => !lab.dragging || elementsOf(view).some(onScreen);
    return views
      .filter((view) => view !== check && !view.slow)
      .slice(1)
      .filter((view) => ready(view) && !slow(view) && worthwhile(view))
      .sort((a, b) => (a.answered || 0) - (b.answered || 0))[0];
  }

  const nextSlow = () => views.find((view) => ready(view) && slow(view) && !parked(view));

  // A class of phones would spend seconds of the server on every release, for results that are
  // far down the page. Those stay stale until they are scrolled to.
  function parked(view) {
    const elements = lab.phone.matches && slow(view) ? elementsOf(view) : [];
    return elements.length > 0 && !view.begun && !elements.some(onScreen);
  }

  function onScreen(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  async function send(lane, view) {
    if (!view || busy.has(lane)) return;
    const asked = wanted(view);
    const state = { ...lab.state };
    const step = view.begun === asked ? view.step : 0;
    busy.add(lane);
    const call = (view.sent = new AbortController());
    view.hangUp = () => lane === "slow" && call.abort(REPLACED);
    const reply = await lab.ask(lane, { path: lab.page.path, view: view.name, step, state }, call);
    busy.delete(lane);
    view.sent = false;
    try {
      const awaited = views.includes(view) && call.signal.reason !== REPLACED;
      if (awaited) receive(view, reply, { lane, asked, state, step });
    } finally {
      schedule();
    }
  }

  function receive(view, reply, { lane, asked, state, step }) {
    const current = asked === wanted(view);
    view.answered = performance.now();
    view.failures = reply.retry ? (view.failures || 0) + 1 : 0;
    if (lane === "lead" && !reply.retry) {
      valid = reply.controls?.valid ?? false;
      check.done = JSON.stringify(state);
      check.problem = "";
    }
    if (reply.retry) rest(view);
    else if (reply.deferred) view.deferred = asked;
    else if (valid) {
      const last = !reply.updates || step + 1 >= view.steps;
      Object.assign(view, { begun: last ? null : asked, step: step + 1, done: last && asked });
    }
    // While a slider moves, a fast answer that is one step behind is still the best picture.
    if (reply.updates && (current || lane !== "slow")) paint(view, reply.updates, current);
    report(valid ? view : check, current || reply.retry ? reply : {});
    if (reply.controls) {
      lab.emit("controls", { ...reply.controls, state, current: !due(check) });
      if (valid && lab.dragging) send("fast", nextFast());
    }
  }

  function rest(view) {
    view.resting = true;
    setTimeout(() => {
      view.resting = false;
      schedule();
    }, lab.retryDelay(view.failures));
  }

  function paint(view, updates, current) {
    for (const [id, update] of Object.entries(updates)) {
      const json = JSON.stringify(update);
      if (written.get(id)?.json !== json || update.figure?.append) {
        if (update.figure) lab.show(id, update.figure);
        else setProps(id, update.props);
      }
      written.set(id, { view, json });
      mark(lab.byId(id), current ? null : "waiting");
    }
    lab.emit("painted", { view: view.name, updates, current });
  }

  // Each `set_props` makes Dash visit every component, so text replaces text in place.
  function setProps(id, props) {
    const nodes = lab.byId(id)?.childNodes;
    const onlyText = Object.keys(props).length === 1 && typeof props.children === "string";
    if (onlyText && props.children && nodes?.length === 1 && nodes[0] instanceof Text) {
      nodes[0].data = props.children;
    } else dash_clientside.set_props(id, props);
  }

  function mark(element, why) {
    if (!element) return;
    for (const target of [element, element.closest(".plot")?.parentElement]) {
      if (why) target?.setAttribute("data-stale", why);
      else target?.removeAttribute("data-stale");
    }
  }

  // A number that cannot be brought up to date is taken away, not only dimmed.
  function withdraw(view) {
    for (const element of elementsOf(view)) {
      if (!element.hasAttribute("data-stale")) continue;
      mark(element, "failed");
      if (!element.classList.contains("stat-value")) continue;
      setProps(element.id, { children: "—" });
      written.get(element.id).json = null;
    }
  }

  function report(view, { problem = "", lost, retry }) {
    const everything = lost || (problem && view === check);
    const place = everything || retry ? null : lab.byId(`${view.name}-status`);
    lab.write(lab.byId(`${view.name}-status`), place ? problem : "");
    view.problem = place ? "" : problem;
    if (problem) (everything ? views : [view]).forEach(withdraw);
    lab.banner(views.find((other) => other.problem)?.problem || "");
  }

  lab.banner = (text) => lab.write(lab.byId("app-banner"), text);

  addEventListener("scroll", schedule, { passive: true });

  lab.on("leave", () => {
    for (const view of views) view.hangUp?.();
    views = [];
    document.documentElement.removeAttribute("data-idle");
  });

  lab.on("opened", ({ fresh }) => {
    if (fresh) written.clear();
    check = { name: "", steps: 1, done: JSON.stringify(lab.state) };
    check.seen = check.done;
    views = [check, ...lab.page.views.map((view) => ({ ...view }))];
    for (const by of written.values()) by.view = views.find(({ name }) => name === by.view.name);
    valid = quiet = true;
    lab.banner("");
    refresh();
  });

  lab.on("change", () => {
    quiet = false;
    clearTimeout(quietTimer);
    quietTimer = setTimeout(() => {
      quiet = true;
      schedule();
    }, QUIET_MS);
    refresh();
  });

  function refresh() {
    for (const view of views) {
      const asked = wanted(view);
      if (view.seen === asked) continue;
      view.hangUp?.();
      Object.assign(view, { seen: asked, done: null, begun: null });
      if (!view.failures && view !== check) view.problem = "";
      lab.write(lab.byId(`${view.name}-status`), "");
      for (const element of elementsOf(view)) mark(element, element.dataset.stale || "waiting");
    }
    schedule();
  }
})();
