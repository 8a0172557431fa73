"""What the columns of a book mean: by their headings, by their values, or as the user says."""
