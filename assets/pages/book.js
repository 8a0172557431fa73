// The Book page's clientside callbacks, which spare sending a whole book for each click.
"use strict";

// A file over the limit is not sent. Its name goes alone, and the server says why.
lab.takeFile = (dropped, chosen, droppedName, chosenName, limit) => {
  const fromDrop = dash_clientside.callback_context.triggered_id === "book-drop";
  const [contents, name] = fromDrop ? [dropped, droppedName] : [chosen, chosenName];
  if (!name || contents === null) return dash_clientside.no_update;
  // Dash would not report the same file twice running.
  dash_clientside.set_props(fromDrop ? "book-drop" : "book-choose", { contents: null });
  const fits = contents && 0.75 * (contents.length - contents.indexOf(",") - 3) <= limit;
  return { name, contents: fits ? contents : null, choice: performance.now() };
};

// The terms for every row belong to the file for which they were typed.
(() => {
  const BOXES = "input[id^=book-set-]";
  const boxes = () => [...document.querySelectorAll(BOXES)];
  const term = ({ id }) => id.slice("book-set-".length);

  function enter() {
    const mapping = Object.fromEntries(boxes().filter((box) => box.value).map((box) => [term(box), box.value]));
    const [name, before] = [lab.props("book-file").data?.name, lab.props("book-terms").data];
    if (before || Object.keys(mapping).length) lab.patch("book-terms", { data: { name, mapping } });
  }

  lab.delegate("keydown", BOXES, (_, { key }) => key === "Enter" && enter());
  lab.delegate("focusout", BOXES, enter);
  lab.pickHeatMap = (figures, at) => figures?.[at ?? 0] ?? dash_clientside.no_update;

  lab.showTerms = (file, terms) => {
    const kept = file && terms?.name === file.name ? terms.mapping : {};
    for (const box of boxes()) lab.patch(box.id, { value: kept[term(box)] ?? "" });
  };
})();

// The rows to show, for dashboard/pages/book/grid.py to lay out.
lab.pageOfBook = (book, view) => {
  if (!book) return dash_clientside.no_update;
  const rank = ({ ranks }) => (ranks[view.by] === null ? Infinity : view.sign * ranks[view.by]);
  const listed = book.rows.filter((row) => !view.only || row[view.only]);
  const rows = listed.sort((a, b) => rank(a) - rank(b)).slice(view.first, view.first + view.size);
  lab.byId("book-grid").scrollTop = 0;
  return { columns: book.columns, marks: book.marks, rows, count: listed.length, view };
};

lab.delegate("click", "#book-rows tr", (row, { target }) => {
  if (!target.closest("a, details") && getSelection().isCollapsed) row.querySelector("a")?.click();
});
