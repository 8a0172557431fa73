// Tracks whether a view's results are on the screen, and marks them while they are out of date.
"use strict";

(() => {
  const SLOW_MS = 400;
  const timers = new WeakMap();
  let observer;

  // A graph's card stands for it.
  const frames = (ids) => ids.flatMap((id) => lab.byId(`${id}-card`) ?? lab.byId(id) ?? []);

  // "waiting" looks no different, so that an answer which comes at once does not flicker.
  function mark(element, why) {
    clearTimeout(timers.get(element));
    if (why) element.dataset.stale = why;
    else delete element.dataset.stale;
    if (why === "waiting") timers.set(element, setTimeout(mark, SLOW_MS, element, "slow"));
  }

  lab.results = {
    watch(views, changed) {
      observer?.disconnect();
      observer = new IntersectionObserver((entries) => {
        for (const { target, isIntersecting } of entries) target.dataset.seen = isIntersecting;
        changed();
      });
      for (const view of views) view.frames = frames(view.results);
      views.flatMap((view) => view.frames).forEach((element) => observer.observe(element));
    },

    // Undefined until the browser has looked. A number that a screen reader says is always in view.
    onScreen({ results, frames }) {
      const inView = (frame) => frame.matches("[data-seen=true], .stat-value[role=status]");
      if (!results.length || frames.some(inView)) return true;
      return frames.every(({ dataset }) => dataset.seen) ? false : undefined;
    },

    outdate: (view) =>
      view.frames.forEach((frame) => frame.dataset.stale || mark(frame, "waiting")),

    // While a slider moves, an answer that is one step behind is still the best picture.
    show(view, { written, digests, more }, current) {
      if (!written) return;
      Object.assign(view.known, digests);
      if (!view.results.length) view.frames = frames(written);
      const answered = current && !more ? view.frames : frames(written);
      for (const frame of answered) mark(frame, current ? null : "waiting");
    },

    // A number that cannot be brought up to date is taken away, not only dimmed.
    withdraw(view) {
      view.known = {};
      for (const frame of view.frames.filter(({ dataset }) => dataset.stale)) {
        mark(frame, "failed");
        if (frame.matches(".stat-value")) lab.patch(frame.id, { children: "—" });
      }
    },
  };
})();
