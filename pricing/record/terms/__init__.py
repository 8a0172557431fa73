"""The steps from columns as they were written to the terms of trades, for `checking` to take."""
