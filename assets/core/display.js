// The theme and the presentation mode. Both are in the link, and neither needs the server.
"use strict";

(() => {
  const root = document.documentElement;
  const [systemDark, narrow] = ["(prefers-color-scheme: dark)", "(width < 600px)"].map((q) => matchMedia(q));
  const query = new URLSearchParams(location.search);
  let theme = [query.get("theme"), remembered()].find((name) => ["light", "dark"].includes(name));
  let present = query.get("present") === "1";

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
    root.dataset.theme = theme ?? (systemDark.matches ? "dark" : "light");
    root.toggleAttribute("data-present", present);
    if (!lab.page) return;
    lab.byId("app-theme").ariaPressed = root.dataset.theme === "dark";
    lab.byId("app-present").ariaPressed = present;
    const scale = parseFloat(getComputedStyle(root).fontSize) / 16;
    lab.patch("look", { data: { theme: root.dataset.theme, scale, narrow: narrow.matches } });
    lab.emit("display");
  }

  lab.displayQuery = () => [theme && `theme=${theme}`, present && "present=1"].filter(Boolean).join("&");
  lab.switchTheme = () => apply(remembered((theme = root.dataset.theme === "dark" ? "light" : "dark")));
  lab.present = () => apply((present = !present));

  addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && present && !document.querySelector("dialog[open], [role=dialog]")) lab.present();
  }, true);
  for (const medium of [systemDark, narrow]) medium.addEventListener("change", apply);
  lab.on("opened", apply);
  apply();
})();
