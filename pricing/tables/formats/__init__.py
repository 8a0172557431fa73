"""One reader for each format of file. `pricing.tables.reading` chooses among them."""
