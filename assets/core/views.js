// Decides which view's callback to ask next (see dashboard/callbacks/views.py). Only views that
// are on the screen are asked, and each queue has one request in flight, the latest value winning.
//
// lead  Goes out on every change, to check the controls. It takes a quick view along.
// fast  The other views that follow a slider, in turn.
// slow  Slow views and later steps, which wait for the slider's release.
"use strict";

(() => {
  const PATIENCE_SECONDS = { lead: 10, fast: 30, slow: 60 };
  const QUIET_MS = 200;
  const POSTPONED = "The server is busy, so the rest of this will follow shortly.";
  let [form, views, busy] = [null, [], {}]; // `form` stands for the controls
  const awaitingCheck = []; // Each is called once the server has checked the controls as they are.
  let [valid, quietTimer, lastChange] = [true, null, {}];

  const due = (view) => view.done !== view.version && lab.results.onScreen(view) !== false;
  // A new sketch does not wait for the slow refinement of a contract that has since changed.
  const free = ({ asking, version, queue }) =>
    !asking || (asking.queue === "slow" && asking.version !== version && queue === "lead");
  const ready = (view) => due(view) && free(view) && lab.results.onScreen(view);
  const waitingIn = (...queues) =>
    views.filter((view) => ready(view) && queues.includes(view.step ? "slow" : view.queue));

  // A busy server puts off refinement and secondary cards. The page as a whole has not failed.
  const postponed = (reply, queue) => reply.busy && queue !== "lead";

  function schedule() {
    if (!form || lab.opening) return;
    if (due(form)) send("lead", waitingIn("lead")[0] ?? form);
    if (valid && (!due(form) || lab.dragging)) {
      send("fast", waitingIn("lead", "fast").sort((a, b) => a.answered - b.answered)[0]);
      if (!quietTimer && !lab.dragging) send("slow", waitingIn("slow")[0]);
    }
    const failed = [form, ...views].find((view) => view.failure && lab.results.onScreen(view));
    lab.banner(failed?.failure);
    if (!due(form)) awaitingCheck.splice(0).forEach((resolve) => resolve());
    document.documentElement.toggleAttribute(
      "data-idle",
      !due(form) && !(valid && views.some(due)),
    );
  }

  async function send(queue, view) {
    if (!view || busy[queue]) return;
    const [slots, version, checked] = [busy, view.version, form.version];
    if (view.asking) view.known = {}; // The overtaken answer may or may not have been shown.
    const request = { queue, state: { ...lab.state }, step: view.step, known: view.known };
    request.optional = !document.querySelector(".stat-value[role=status][data-stale]");
    if (queue === "lead") Object.assign(request, lastChange, { page: lab.page.id });
    const asking = (view.asking = { queue, version });
    slots[queue] = true;
    const reply = await lab.ask(view.store, request, PATIENCE_SECONDS[queue]);
    if (slots !== busy) return; // the page has changed
    if (view.asking !== asking) {
      slots[queue] = false;
      return schedule();
    }
    if (queue === "lead" && !reply.retry) {
      valid = reply.form?.valid ?? false;
      Object.assign(form, { done: checked, failure: !valid && reply, failures: 0 });
      if (reply.form && !lab.opening) lab.emit("form", { ...reply.form, current: !due(form) });
    }
    if (queue === "lead" && reply.retry) form.failures += 1;
    // If its results were taken away meanwhile, the answer may have left out some that it lacks.
    const isWhole = view.known === request.known;
    receive(view, reply, queue, version === view.version && isWhole);
    if (!isWhole) Object.assign(view, { known: {}, step: 0 });
    if (view !== form) view.failures = reply.retry ? view.failures + 1 : 0;
    if (reply.retry) {
      if (form.failures) awaitingCheck.splice(0).forEach((resolve) => resolve());
      if (!postponed(reply, queue)) lab.banner(reply);
      await new Promise((later) => setTimeout(later, lab.retryDelay(view.failures)));
    }
    slots[queue] = false;
    if (view.asking === asking) view.asking = null;
    schedule();
  }

  function receive(view, reply, queue, current) {
    view.answered = performance.now();
    lab.results.show(view, reply, current);
    // A view's own refusal is shown beside it if the page has a place for that.
    const place = lab.byId(`${view.name}-status`);
    if (postponed(reply, queue)) {
      if (place) lab.patch(place.id, { children: POSTPONED });
      return lab.results.withdraw(view);
    }
    if (reply.retry) view.failure = reply;
    if (reply.retry || !valid) return views.forEach(lab.results.withdraw);
    if (reply.deferred) view.queue = queue === "lead" ? "fast" : "slow";
    if (reply.deferred || !current) return;
    view.step = reply.more ? view.step + 1 : 0;
    if (!reply.more) view.done = view.version;
    if (reply.problem) lab.results.withdraw(view);
    if (place) lab.patch(place.id, { children: reply.problem });
    view.failure = !place && reply.problem && reply;
  }

  function outdate(view) {
    Object.assign(view, { version: view.version + 1, step: 0 });
    if (!view.failures && view !== form) view.failure = null;
    // In mid-drag a view stays in the queue that it was moved to, or it would never be drawn.
    if (!lab.dragging || !view.queue) view.queue = view.slow ? "slow" : "lead";
    lab.results.outdate(view);
  }

  lab.on("opened", ({ page, fresh }) => {
    if (fresh) {
      const started = (view) => ({ version: 0, known: {}, answered: 0, failures: 0, ...view });
      [form, ...views] = [{ store: "form-request", results: [] }, ...page.views].map(started);
      busy = {};
      lab.results.watch([form, ...views], schedule);
    }
    [form, ...views].forEach(outdate);
    Object.assign(form, { done: form.version, failure: null });
    [valid, lastChange] = [true, { basis: { ...lab.state } }];
    schedule();
  });

  lab.on("change", ({ keys, key, slider }) => {
    // The sliders keep the ranges of the `basis`: the state before the first of them moved.
    lastChange = { changed: key, slider, basis: slider ? lastChange.basis : { ...lab.state } };
    const affected = ({ uses }) => !uses || keys.some((each) => uses.includes(each));
    if (form) [form, ...views].filter(affected).forEach(outdate);
    clearTimeout(quietTimer);
    quietTimer = setTimeout(() => {
      quietTimer = null;
      schedule();
    }, QUIET_MS);
    schedule();
  });

  // Resolves once the link holds what is in the boxes: with nothing, or with why it cannot.
  lab.checked = async () => {
    lab.finishTyping();
    await new Promise((later) => setTimeout(later)); // Dash reports a control's change a task later.
    if (due(form)) await new Promise((resolve) => awaitingCheck.push(resolve));
    const problems = [...document.querySelectorAll(".control .problem")];
    const shown = problems.find((each) => each.checkVisibility())?.textContent;
    return due(form) ? "The server cannot be reached." : (shown ?? form.failure?.problem);
  };

  lab.on("release", schedule);
})();
