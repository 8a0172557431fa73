"""What a page shows follows from its state: the text of its controls, which is also its link."""
