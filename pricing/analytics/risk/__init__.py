"""The Greeks."""
