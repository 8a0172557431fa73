"""Lists of convertible bonds: what is particular to them once a table has been read as fields."""
