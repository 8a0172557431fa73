"""The steps by which `checking` turns columns, as they were written, into the terms of trades."""
