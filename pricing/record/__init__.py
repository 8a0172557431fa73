"""The trade record's parser: from a table of cells to checked contracts.

1. `header/` finds which column gives which field.
2. `columns` parses a whole column at once.
3. `checking`, with `terms/` for options and `bonds/` for bonds, works out dates and percentages,
   and refuses each row that is wrong. The result is a `checked.Book`, whose valid rows are in
   `batches/` that know how to price themselves.

`single` reads one record, from a link or a call, as a table of one row.
"""
