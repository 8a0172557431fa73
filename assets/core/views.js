// Keeps each view of the page up to date with the state, with one request in flight a lane.
//
// lead  The first fast view goes out whenever the state has changed and the lane is free, so the
//       latest value wins. Its reply also says whether the controls are valid.
// fast  The other fast views follow it, in turn.
// slow  Slow views wait for the release, and go one step a request.
//
// A view that the server finds too slow for its lane moves down to the next.
"use strict";

(() => {
  const QUIET_MS = 200;
  const REPLACED = "replaced";
  const NEXT_LANE = { lead: "fast", fast: "slow" };
  const busy = new Set();
  let check; // stands for the controls, and leads when no view needs to
  let views = [];
  let valid = true;
  let quiet = true;
  let quietTimer;

  const wanted = (view) =>
    JSON.stringify(view.uses ? view.uses.map((key) => lab.state[key]) : lab.state);
  const due = (view) => view.done !== wanted(view);
  const waitingIn = (lane) => views.filter((view) => view.lane === lane && due(view));
  const ready = (view) => !view.call && !view.resting;

  // A class of phones would spend seconds of the server on every release, for results that are
  // far down the page. Those stay stale until they are scrolled to.
  const parked = (view) =>
    lab.phone.matches && view.lane === "slow" && !view.step && lab.results.outOfSight(view.name);

  function schedule() {
    if (!views.length) return;
    const leaders = waitingIn("lead").filter(() => valid || due(check));
    if (leaders.length) send(leaders.at(-1));
    else if (valid) {
      sendFast();
      const released = quiet && !lab.dragging;
      if (released) send(waitingIn("slow").find((view) => ready(view) && !parked(view)));
    }
    const working = valid ? views.some((view) => due(view) && !parked(view)) : due(check);
    document.documentElement.toggleAttribute("data-idle", !working);
  }

  function sendFast() {
    const unwatched = (view) => lab.dragging && lab.results.outOfSight(view.name);
    const candidates = waitingIn("fast").filter((view) => ready(view) && !unwatched(view));
    send(candidates.sort((a, b) => a.answered - b.answered)[0]);
  }

  async function send(view) {
    if (!view || !ready(view) || busy.has(view.lane)) return;
    const { lane, step } = view;
    const state = { ...lab.state };
    const asked = wanted(view);
    const call = new AbortController();
    busy.add(lane);
    view.call = call;
    const reply = await lab.ask(lane, { path: lab.page.path, view: view.name, step, state }, call);
    busy.delete(lane);
    view.call = null;
    try {
      const awaited = views.includes(view) && call.signal.reason !== REPLACED;
      if (awaited) receive(view, reply, { lane, state, asked });
    } finally {
      schedule();
    }
  }

  function receive(view, reply, { lane, state, asked }) {
    const current = asked === wanted(view);
    view.answered = performance.now();
    view.failures = reply.retry ? view.failures + 1 : 0;
    if (lane === "lead" && !reply.retry) {
      valid = reply.controls?.valid ?? false;
      check.done = JSON.stringify(state);
      report(check, {});
    }
    if (reply.retry) rest(view);
    else if (reply.deferred) view.lane = NEXT_LANE[lane];
    else if (valid && current) advance(view, reply, asked);
    // While a slider moves, an answer that is one step behind is still the best picture.
    if (reply.updates) lab.results.paint(view.name, reply.updates, current);
    report(valid ? view : check, current || reply.retry || !valid ? reply : {});
    if (reply.controls) {
      lab.emit("controls", { ...reply.controls, state, current: !due(check) });
      if (valid && lab.dragging) sendFast();
    }
  }

  function advance(view, reply, asked) {
    if (reply.updates && view.step + 1 < view.steps) view.step += 1;
    else Object.assign(view, { step: 0, done: asked });
  }

  function rest(view) {
    view.resting = true;
    setTimeout(() => {
      view.resting = false;
      schedule();
    }, lab.retryDelay(view.failures));
  }

  // A view's own refusal is shown beside it if the page has a place for that.
  function report(view, { problem = "", retry }) {
    const place = lab.byId(`${view.name}-status`);
    const local = place && !retry;
    lab.write(place, local ? problem : "");
    view.problem = local ? "" : problem;
    if (problem) lab.results.withdraw(view === check || retry ? null : view.name);
    lab.banner(views.find((other) => other.problem)?.problem || "");
  }

  function hangUp(view) {
    if (view.lane === "slow") view.call?.abort(REPLACED);
  }

  function noticeChanges() {
    for (const view of views) {
      if (view.seen === wanted(view)) continue;
      hangUp(view);
      // In mid-drag a view stays in the lane that it was moved to, or it would never be drawn.
      if (!lab.dragging || view.done) view.lane = view.home;
      Object.assign(view, { seen: wanted(view), done: null, step: 0 });
      if (!view.failures && view !== check) report(view, {});
      lab.results.outdate(view.name);
    }
    schedule();
  }

  lab.banner = (text) => lab.write(lab.byId("app-banner"), text);

  lab.on("opened", () => {
    const lead = lab.page.views.find((view) => !view.slow);
    const fresh = (view, home) => ({ ...view, home, lane: home, step: 0, failures: 0, answered: 0 });
    check = fresh({ name: "", steps: 1 }, "lead");
    check.seen = check.done = wanted(check);
    const own = (view) => fresh(view, view === lead ? "lead" : view.slow ? "slow" : "fast");
    views = [check, ...lab.page.views.map(own)];
    valid = quiet = true;
    lab.banner("");
    noticeChanges();
  });

  lab.on("change", () => {
    quiet = false;
    clearTimeout(quietTimer);
    quietTimer = setTimeout(() => {
      quiet = true;
      schedule();
    }, QUIET_MS);
    noticeChanges();
  });

  lab.on("leave", () => {
    views.forEach(hangUp);
    views = [];
    document.documentElement.removeAttribute("data-idle");
  });

  addEventListener("scroll", schedule, { passive: true });
  lab.phone.addEventListener("change", schedule);
})();
