// The theme and the presentation mode. Both are in the link, and neither needs the server.
"use strict";

(() => {
  const root = document.documentElement;
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const narrow = matchMedia("(width < 600px)");
  const query = new URLSearchParams(location.search);
  const isTheme = (name) => ["light", "dark"].includes(name);
  let theme = [query.get("theme"), remembered("theme")].find(isTheme);
  const linked = query.get("present");
  let present = (remembered("present", linked) ?? linked) === "1";

  // The theme is kept for the browser, and Present for the tab. Some embedded frames refuse both.
  function remembered(key, choice) {
    try {
      const storage = key === "theme" ? localStorage : sessionStorage;
      if (choice) storage.setItem(`parisian-${key}`, choice);
      return storage.getItem(`parisian-${key}`);
    } catch {
      return null;
    }
  }

  function apply() {
    root.dataset.theme = theme ?? (systemDark.matches ? "dark" : "light");
    root.toggleAttribute("data-present", present);
    if (!lab.page) return;
    lab.byId("app-theme").ariaPressed = root.dataset.theme === "dark";
    lab.byId("app-present").ariaPressed = present;
    const scale = parseFloat(getComputedStyle(root).fontSize) / 16;
    lab.patch("look", { data: { theme: root.dataset.theme, scale, narrow: narrow.matches } });
    lab.emit("display");
  }

  lab.displayQuery = () =>
    [theme && `theme=${theme}`, present && "present=1"].filter(Boolean).join("&");
  lab.switchTheme = () => {
    theme = root.dataset.theme === "dark" ? "light" : "dark";
    remembered("theme", theme);
    apply();
  };
  lab.present = () => {
    present = !present;
    remembered("present", present ? "1" : "0");
    apply();
  };

  lab.delegate("keydown", "body", (body, { key }) => {
    const covered = body.querySelector("dialog[open], [role=dialog], nav [aria-expanded=true]");
    if (key === "Escape" && present && !covered) lab.present();
  });
  for (const medium of [systemDark, narrow]) medium.addEventListener("change", apply);
  lab.on("opened", apply);
  apply();
})();
