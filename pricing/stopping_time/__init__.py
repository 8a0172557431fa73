"""Laws of the trigger time."""
