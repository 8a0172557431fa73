// The Learn page: a verdict is brought into view, and a QR code opens the lesson that is on show.
"use strict";

(() => {
  let awaited = null; // the answer to the guess that was just made

  lab.on("change", ({ key }) => {
    if (!key?.startsWith("guess_")) return;
    awaited?.disconnect();
    const answer = lab.byId(`control-${key}`).closest(".lesson").querySelector(".lesson-answer");
    awaited = new MutationObserver(() => {
      awaited.disconnect();
      answer.firstElementChild?.scrollIntoView({ block: "nearest", behavior: "smooth" });
    });
    awaited.observe(answer, { childList: true, subtree: true, characterData: true });
  });

  // A class is to make its own guesses.
  lab.on("scanned", ({ url }) => {
    if (lab.page.id !== "page-learn") return;
    for (const key of [...url.searchParams.keys()]) {
      if (key.startsWith("guess_")) url.searchParams.delete(key);
    }
    const shown = (part) => {
      const { top, bottom } = part.getBoundingClientRect();
      return Math.min(bottom, innerHeight) - Math.max(top, 0);
    };
    const parts = [...document.querySelectorAll(".lesson, #glossary")];
    url.hash = parts.sort((a, b) => shown(b) - shown(a))[0].id;
  });
})();
