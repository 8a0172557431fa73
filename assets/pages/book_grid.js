// A priced book as a table that sorts, filters and turns pages. Cells are only ever set as text.
"use strict";

(() => {
  const PAGE = 50;
  const TONES = { ok: "good", unsupported: "warn", invalid: "bad", failed: "bad" };
  const words = new Intl.Collator(undefined, { numeric: true });
  let book, columns, order, sort, refusedOnly, first;

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // No more digits than the error supports.
  function supported(value, error, most) {
    if (!value) return value === null ? "" : "0";
    const power = (number) => Math.floor(Math.log10(Math.abs(number)));
    const digits = Math.min(Math.max(error ? power(value) - power(error) + 2 : most, 1), most);
    const options = {
      minimumSignificantDigits: digits,
      maximumSignificantDigits: digits,
      notation: power(value) < -5 ? "scientific" : "standard",
    };
    return value.toLocaleString("en", options).replace("E", "e").replaceAll("-", "−");
  }

  function linkOf(row) {
    if (book.results.status[row] === "invalid") return null;
    const terms = book.used[book.terms.kind[row]].map((name) => [name, book.terms[name]?.[row]]);
    const query = new URLSearchParams(terms.filter(([, value]) => value != null));
    return `${document.querySelector('a[data-page="/"]').pathname}?${query}`;
  }

  function rowNumber(row) {
    const [line, href] = [book.lines[row], linkOf(row)];
    if (!href) return line;
    const link = element("a", { href, ariaLabel: `Open row ${line} on the Price page` }, line);
    link.dataset.page = "/";
    return link;
  }

  // Results come first, so that a narrow screen shows them without scrolling.
  function columnsOf({ lines, given, terms, results }) {
    const { price, error, method, status, message, ...risk } = results;
    const number = (name, keys, errors, digits) => ({
      name,
      keys,
      className: `num book-${name}`,
      cell: (row) => supported(keys[row], errors[row], digits),
    });
    const text = (name, keys, className = "") => ({ name, keys, className, cell: (r) => keys[r] });
    const own = given
      .filter(({ cells }) => cells.some(Boolean))
      .map(({ name, field, cells }) => {
        const numeric = terms[field]?.some((value) => typeof value === "number");
        return { ...text(name, cells, numeric ? "num" : ""), field, keys: terms[field] ?? cells };
      });
    const label = own[0]?.field === null ? [own.shift()] : [];
    const badge = (row) => element("span", { className: `badge ${TONES[status[row]]}` }, status[row]);
    const greeks = Object.keys(risk).filter((name) => !name.endsWith("_error"));
    const messages = message.some(Boolean) ? [text("message", message, "book-message")] : [];
    const refusals = status.some((word) => word !== "ok");
    return [
      { name: "row", keys: lines, className: "num", cell: rowNumber },
      ...label,
      number("price", price, error, 8),
      { ...text("error", error, "num muted"), cell: (row) => brief(error[row]) },
      { ...text("status", status), cell: badge },
      ...(refusals ? messages : []),
      text("method", method),
      ...greeks.map((name) => number(name, risk[name], risk[`${name}_error`], 5)),
      ...own,
      ...(refusals ? [] : messages),
    ];
  }

  function brief(error) {
    if (!error) return error ?? "";
    return `±${error < 1e-3 ? error.toExponential(0).replace("-", "−") : error < 100 ? error.toPrecision(2) : Math.round(error)}`;
  }

  function arrange() {
    const { keys } = columns[sort.by];
    const empty = (row) => keys[row] === null || keys[row] === "";
    const compare = (a, b) => (typeof a === "number" ? a - b : words.compare(a, b));
    order = [...book.lines.keys()]
      .filter((row) => !refusedOnly || book.results.status[row] !== "ok")
      .sort((a, b) => empty(a) - empty(b) || (empty(a) ? 0 : sort.sign * compare(keys[a], keys[b])));
    first = 0;
  }

  function heading({ name, className }, at) {
    const button = element("button", { value: at }, name || "(no name)");
    button.dataset.action = "book-sort";
    const ariaSort = at === sort.by ? (sort.sign > 0 ? "ascending" : "descending") : null;
    return element("th", { scope: "col", className, ariaSort }, button);
  }

  function draw() {
    const rows = order.slice(first, first + PAGE).map((row) => {
      const cells = columns.map(({ cell, className }) => element("td", { className }, cell(row)));
      return element("tr", {}, ...cells);
    });
    const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
    const grid = lab.byId("book-grid");
    const { scrollLeft } = grid;
    grid.replaceChildren(element("table", {}, head, element("tbody", {}, ...rows)));
    grid.scrollTo(scrollLeft, 0);

    const [from, to, all] = [first + 1, first + rows.length, order.length].map((count) =>
      count.toLocaleString("en"),
    );
    const paged = order.length > PAGE;
    lab.write(lab.byId("book-range"), paged ? `${from}–${to} of ${all}` : "");
    Object.assign(lab.byId("book-previous"), { hidden: !paged, disabled: !first });
    Object.assign(lab.byId("book-next"), { hidden: !paged, disabled: to === all });
    const hidden = book.results.status.every((status) => status === "ok");
    Object.assign(lab.byId("book-refused"), { hidden, ariaPressed: refusedOnly });
  }

  lab.showBook = (priced) => {
    if (priced !== book) {
      book = priced;
      columns = columnsOf(book);
      sort = { by: 0, sign: 1 };
      refusedOnly = false;
      arrange();
    }
    draw();
  };

  lab.action("book-sort", ({ value }) => {
    sort = { by: +value, sign: sort.by === +value ? -sort.sign : 1 };
    arrange();
    draw();
    document.querySelector("#book-grid [aria-sort] button").focus({ preventScroll: true });
  });

  lab.action("book-refused", () => {
    refusedOnly = !refusedOnly;
    arrange();
    draw();
  });

  lab.action("book-turn", ({ value }) => {
    first += PAGE * value;
    draw();
  });

  lab.delegate("click", "#book-grid tbody tr", (row, { target }) => {
    if (!target.closest("a") && getSelection().isCollapsed) row.querySelector("a")?.click();
  });
})();
