"""A convertible bond: its fields, its terms as a user gives them, and its schedule of closes."""
