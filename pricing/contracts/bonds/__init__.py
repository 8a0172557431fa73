"""A convertible bond: its fields, its terms as a user gives them, and those close by close."""
