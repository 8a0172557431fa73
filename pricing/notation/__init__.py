"""How people write a term: the words of headings, and numbers, units and dates as text."""
