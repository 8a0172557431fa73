// Gives Dash's controls the names and roles that they have no props for.
"use strict";

(() => {
  function set(element, attributes) {
    for (const [name, value] of Object.entries(element ? attributes : {})) {
      if (value === null) element.removeAttribute(name);
      else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
    }
  }

  function mend(control) {
    const find = (css) => control.querySelector(css);
    const [title, message, box] = [".control-title", ".message", "input[type=text]"].map(find);
    const named = { "aria-labelledby": title?.id ?? null };
    const valueText = `${box?.value ?? ""} ${find(".reading")?.textContent}`.trim();
    set(find("[role=slider]"), { ...named, "aria-valuetext": valueText });
    set(box, { "aria-describedby": message?.id, "aria-invalid": `${Boolean(find(".problem"))}` });
    const [menu, list] = [".dash-dropdown", ".dash-options-list"].map(find);
    set(menu, { "aria-labelledby": `${title?.id} ${menu?.id}-value` });
    set(find(".dash-dropdown-content"), named);
    set(find(".dash-dropdown-focus-target"), { ...named, "aria-hidden": null });
    // Dash gives these the roles of a list of options, which may not hold inputs.
    set(list, { ...named, role: find("[type=radio]") ? "radiogroup" : "group" });
    const options = control.querySelectorAll("label[aria-selected]");
    options.forEach((label) => set(label, { role: null, "aria-selected": null }));
  }

  const attributeFilter = ["aria-selected", "value"];
  const watched = { childList: true, characterData: true, attributeFilter };
  new MutationObserver((changes) => {
    for (const target of new Set(changes.map((change) => change.target.parentElement))) {
      const control = target?.closest(".control");
      (control ? [control] : (target?.querySelectorAll(".control") ?? [])).forEach(mend);
    }
  }).observe(document.body, { subtree: true, ...watched });
})();
