// Without WebGL a surface cannot be drawn, so the page turns to its heat map and says so.
"use strict";

lab.on("opened", () => {
  if (!lab.byId("surface-flat")) return;
  lab.webgl ??= Boolean(document.createElement("canvas").getContext("webgl"));
  if (lab.webgl) return;
  const options = lab
    .props("choice-style")
    .options.map((o) => ({ ...o, disabled: o.value !== "heat" }));
  lab.patch("choice-style", { options });
  lab.patch("surface-flat", { hidden: false });
  lab.set({ style: "heat" }, { key: "style" });
});
