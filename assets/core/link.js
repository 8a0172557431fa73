// The address bar and the history: opening a link, and writing the state back as one.
"use strict";

(() => {
  const WRITE_EVERY_MS = 400; // Safari refuses more than 100 writes in 30 seconds
  let links = null; // the server's spelling of the last valid state
  let newEntry = false;
  let writtenAt = 0;
  let timer;
  let visits = 0;

  function address(path, query, hash = "") {
    const whole = [query, lab.displayQuery()].filter(Boolean).join("&");
    return lab.prefix + path.slice(1) + (whole && `?${whole}`) + hash;
  }

  async function open(failures = 0) {
    const visit = ++visits;
    clearTimeout(timer);
    newEntry = false;
    lab.emit("leave");
    const path = "/" + location.pathname.slice(lab.prefix.length).replace(/\/$/, "");
    const reply = await lab.ask("open", { path, query: location.search.slice(1) });
    if (visit !== visits) return;
    if (reply.problem) {
      lab.banner(reply.problem);
      lab.byId("app-page").dataset.stale = "failed";
      if (reply.retry) {
        setTimeout(() => visit === visits && open(failures + 1), lab.retryDelay(failures));
      }
      return;
    }
    const fresh = lab.page?.path !== reply.page.path;
    if (fresh) await replacePage(reply);
    if (visit !== visits) return;
    delete lab.byId("app-page").dataset.stale;
    lab.state = reply.state;
    dash_clientside.set_props("app-notice", { children: reply.notice });
    lab.emit("opened");
    lab.emit("controls", { ...reply.controls, state: lab.state, current: true });
    if (fresh) lab.emit("page", { path });
    if (location.hash) lab.byId(location.hash.slice(1))?.scrollIntoView();
  }

  async function replacePage({ page, layout }) {
    lab.emit("unmount");
    lab.page = page;
    document.title = `${page.title} · Parisian Lab`;
    document.documentElement.dataset.panel = page.panel;
    for (const link of document.querySelectorAll("nav a")) {
      link.ariaCurrent = link.dataset.page === page.path ? "page" : null;
    }
    // Emptied first, or React would reuse the old page's elements with what scripts put in them.
    for (const children of [null, layout]) {
      dash_clientside.set_props("app-page", { children });
      await new Promise((drawn) => setTimeout(drawn));
    }
    scrollTo(0, 0);
  }

  function write() {
    clearTimeout(timer);
    if (!links) return;
    const url = address(lab.page.path, links.page, location.hash);
    if (url !== location.pathname + location.search + location.hash) {
      history[newEntry ? "pushState" : "replaceState"](null, "", url);
      writtenAt = performance.now();
    }
    newEntry = false;
    for (const link of document.querySelectorAll("nav a")) {
      link.href = address(link.dataset.page, links.shared);
    }
  }

  lab.go = (path, query = links?.shared, hash = "") => {
    write();
    history.pushState(null, "", address(path, query, hash));
    open();
  };

  lab.link = () => {
    write();
    return location.href;
  };

  lab.on("start", () => open());
  lab.on("leave", () => (links = null));
  lab.on("display", write);
  lab.on("change", ({ remember }) => {
    if (!remember) return;
    write();
    newEntry = true;
  });

  lab.on("controls", (controls) => {
    if (!controls.valid || (newEntry && !controls.current)) return;
    links = controls.links;
    clearTimeout(timer);
    const wait = writtenAt + WRITE_EVERY_MS - performance.now();
    if (wait > 0 && !newEntry) timer = setTimeout(write, wait);
    else write();
  });

  addEventListener("popstate", () => {
    const sameView = links && address(lab.page.path, links.page) === location.pathname + location.search;
    if (!sameView) open();
  });

  lab.delegate("click", "a[data-page]", (link, event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const ownQuery = link.closest("nav") ? "" : link.search.slice(1);
    lab.go(link.dataset.page, ownQuery || undefined, link.hash);
  });

  lab.action("reset", () => lab.go(lab.page.path, ""));
})();
