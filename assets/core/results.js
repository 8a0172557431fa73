// Tracks whether a view's results are on the screen, and marks them while they are out of date.
"use strict";

(() => {
  const SLOW_MS = 400;
  const [seen, timers] = [new Map(), new Map()]; // by element
  let observer;

  const frame = (id) => lab.byId(`${id}-card`) ?? lab.byId(id); // a graph's card stands for it
  const frames = (ids) => ids.map(frame).filter(Boolean);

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
      [seen, timers].forEach((map) => map.clear());
      observer = new IntersectionObserver((entries) => {
        for (const { target, isIntersecting } of entries) seen.set(target, isIntersecting);
        changed();
      });
      for (const view of views) view.frames = frames(view.results);
      views.flatMap((view) => view.frames).forEach((element) => observer.observe(element));
    },

    // Undefined until the browser has looked. A number that a screen reader says is always in view.
    onScreen(view) {
      const inView = (element) => seen.get(element) || element.matches(".stat-value[role=status]");
      if (!view.results.length || view.frames.some(inView)) return true;
      return view.frames.every((element) => seen.has(element)) ? false : undefined;
    },

    outdate(view) {
      for (const element of view.frames ?? []) if (!element.dataset.stale) mark(element, "waiting");
    },

    // While a slider moves, an answer that is one step behind is still the best picture.
    show(view, { written, digests, more }, current) {
      if (!written) return;
      Object.assign(view.known, digests);
      view.frames = [...new Set([...(view.frames ?? []), ...frames(written)])];
      const answered = current && !more ? view.frames : frames(written);
      for (const element of answered) mark(element, current ? null : "waiting");
    },

    // A number that cannot be brought up to date is taken away, not only dimmed.
    withdraw(view) {
      view.known = {};
      for (const element of view.frames.filter(({ dataset }) => dataset.stale)) {
        mark(element, "failed");
        if (element.matches(".stat-value")) lab.patch(element.id, { children: "—" });
      }
    },
  };
})();
