"""The law of a contract's trigger time."""
