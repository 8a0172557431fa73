// The theme and the presentation mode. Both are in the link, and neither needs the server.
"use strict";

(() => {
  const root = document.documentElement;
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const THEMES = ["light", "dark"];
  let theme = null;
  let present = false;

  // Storage is refused in some embedded frames, where the choice then lasts for the visit.
  function remembered(choice) {
    try {
      if (choice) localStorage.setItem("parisian-theme", choice);
      return localStorage.getItem("parisian-theme");
    } catch {
      return null;
    }
  }

  function apply() {
    const shown = theme || (systemDark.matches ? "dark" : "light");
    const changed = root.dataset.theme !== shown || root.hasAttribute("data-present") !== present;
    root.dataset.theme = shown;
    root.toggleAttribute("data-present", present);
    lab.byId("app-theme")?.setAttribute("aria-pressed", shown === "dark");
    lab.byId("app-present")?.setAttribute("aria-pressed", present);
    if (changed) lab.emit("theme");
  }

  function read() {
    const query = new URLSearchParams(location.search);
    theme = [query.get("theme"), remembered()].find((name) => THEMES.includes(name));
    present = query.get("present") === "1";
    apply();
  }

  function announce() {
    apply();
    lab.emit("display");
  }

  lab.displayQuery = () =>
    [theme && `theme=${theme}`, present && "present=1"].filter(Boolean).join("&");

  lab.action("theme", () => {
    theme = root.dataset.theme === "dark" ? "light" : "dark";
    remembered(theme);
    announce();
  });

  lab.action("present", () => {
    present = !present;
    announce();
  });

  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || !present || document.querySelector("dialog[open]")) return;
    present = false;
    announce();
  });

  systemDark.addEventListener("change", apply);
  lab.on("start", apply);
  read();
})();
