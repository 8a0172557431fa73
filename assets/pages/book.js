// The Book page's clientside callbacks, which spare sending a whole book for each click.
"use strict";

(() => {
  const PAGE = 50;
  const words = new Intl.Collator(undefined, { numeric: true });
  const html = (type, props) => ({ namespace: "dash_html_components", type, props });
  const turning = (change) => ({ "data-turn": JSON.stringify(change) });

  // A file over the limit is not sent. Its name goes alone, and the server says why.
  lab.takeFile = (dropped, chosen, droppedName, chosenName, limit) => {
    const fromDrop = dash_clientside.callback_context.triggered_id === "book-drop";
    const [contents, name] = fromDrop ? [dropped, droppedName] : [chosen, chosenName];
    const fits = contents && 0.75 * (contents.length - contents.indexOf(",") - 3) <= limit;
    return contents !== undefined && name ? { name, contents: fits ? contents : null } : dash_clientside.no_update;
  };

  lab.showBook = (book, view) => {
    if (!book) throw dash_clientside.PreventUpdate;
    const { by = 0, sign = 1, first = 0, refused = false } = view ?? {};
    const keys = book.columns[by].keys ?? book.columns[by].cells;
    const empty = (row) => keys[row] === null || keys[row] === "";
    const compare = (a, b) => (typeof a === "number" ? a - b : words.compare(a, b));
    const order = [...keys.keys()]
      .filter((row) => !refused || book.statuses[row] !== "ok")
      .sort((a, b) => empty(a) - empty(b) || (empty(a) ? 0 : sign * compare(keys[a], keys[b])));
    const head = book.columns.map(({ name, className }, at) => {
      const button = html("Button", { children: name, ...turning({ by: at, sign: at === by ? -sign : 1, first: 0 }) });
      const sorted = at === by ? (sign > 0 ? "ascending" : "descending") : "none";
      return html("Th", { children: button, scope: "col", className, "aria-sort": sorted });
    });
    const cell = ({ cells, className, badges }, at, row) => {
      let children = badges ? html("Span", { children: cells[row], className: badges[cells[row]] }) : cells[row];
      if (!at && book.links[row]) {
        const props = { children, href: book.links[row], title: `Open row ${children} on the Price page` };
        children = { namespace: "dash_core_components", type: "Link", props };
      }
      return html("Td", { children, className });
    };
    const rows = order.slice(first, first + PAGE).map((row) =>
      html("Tr", { children: book.columns.map((column, at) => cell(column, at, row)) }));
    const [from, to, all] = [first + 1, first + rows.length, order.length].map((n) => n.toLocaleString("en"));
    const button = (id, children, change, props) => html("Button", { id, children, className: "button", ...turning(change), ...props });
    const pager = [
      html("Span", { id: "book-range", children: `${from}–${to} of ${all}`, className: "num", role: "status" }),
      button("book-previous", "Previous", { first: first - PAGE }, { disabled: !first }),
      button("book-next", "Next", { first: first + PAGE }, { disabled: to === all }),
    ];
    return [html("Tr", { children: head }), rows, order.length > PAGE ? pager : [], String(refused), JSON.stringify({ refused: !refused, first: 0 })];
  };

  lab.delegate("click", "[data-turn]", ({ dataset }) => {
    lab.patch("book-view", { data: { ...lab.props("book-view").data, ...JSON.parse(dataset.turn) } });
    lab.byId("book-grid").scrollTop = 0;
  });
  lab.delegate("click", "#book-grid tbody tr", (row, { target }) => {
    if (!target.closest("a") && getSelection().isCollapsed) row.querySelector("a")?.click();
  });
})();
