"""One reader for each format of file. `pricing.book.reading` chooses among them."""
