// The tools around every page: presets, the pin, copying, and the phone's menu and dock.
"use strict";

(() => {
  let latest = null;
  let toastTimer;

  lab.on("controls", (controls) => {
    if (!controls.valid) return;
    latest = controls;
    lab.byId("app-presets").value = controls.preset;
    lab.write(lab.byId("app-code"), controls.python);
  });

  lab.delegate("change", "#app-presets", (menu) => {
    lab.set(JSON.parse(menu.selectedOptions[0].dataset.terms), { remember: true });
  });

  lab.action("pin", () => lab.set({ pin: latest.links.contract }, { remember: true }));
  lab.action("unpin", () => lab.set({ pin: null }, { remember: true }));

  // The clipboard's API exists only on https and localhost, and a classroom server is often neither.
  async function copy(text, button) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      const area = Object.assign(document.createElement("textarea"), { value: text });
      button.after(area);
      area.select();
      const copied = document.execCommand("copy");
      area.remove();
      button.focus();
      return copied;
    }
  }

  function toast(element, text) {
    lab.write(element, text);
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => lab.write(element, ""), 2500);
  }

  lab.action("copy-link", async (button) => {
    const copied = await copy(lab.link(), button);
    toast(lab.byId("app-toast"), copied ? "Link copied" : "Copy the link from the address bar");
  });

  lab.action("copy-code", async (button) => {
    const copied = await copy(latest.python, button);
    toast(lab.byId("app-code-copied"), copied ? "Copied" : "Select the code to copy it");
  });

  lab.action("python", () => lab.byId("app-python").showModal());
  lab.action("close", (button) => button.closest("dialog").close());
  lab.action("dismiss", () => dash_clientside.set_props("app-notice", { children: null }));

  const expand = (button, open) => (button.ariaExpanded = open);
  lab.action("expand", (button) => expand(button, button.ariaExpanded !== "true"));
  lab.on("leave", () => expand(lab.byId("app-menu"), false));

  // On a phone the controls cover the foot of the screen: bring what they move into the rest.
  function revealResult() {
    if (!lab.phone.matches) return;
    const result = document.querySelector("main .hero, main .figure-card");
    const plot = result?.querySelector(".plot");
    if (!plot) return;
    const floor = lab.byId("app-panel").getBoundingClientRect().top;
    const inView = (element) => {
      const { top, bottom } = element.getBoundingClientRect();
      return top >= 0 && top < bottom && bottom <= floor;
    };
    const others = [...document.querySelectorAll("main .plot")].filter((other) => other !== plot);
    if (others.some(inView)) return;
    const hidden = plot.getBoundingClientRect().bottom - floor;
    const top = result.getBoundingClientRect().top;
    if (hidden > 0 || top < 0) scrollBy(0, result.matches(".hero") ? top : Math.max(top, hidden));
  }

  for (const type of ["pointerdown", "input"]) {
    lab.delegate(type, "#app-panel input[type=range]", revealResult);
  }
  lab.delegate("click", "#app-panel .play", revealResult);
})();
