"""A book's valid rows, in groups that are priced together, and the columns of their results."""
