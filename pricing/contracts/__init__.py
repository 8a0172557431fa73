"""What is traded: the fields of the trade record, triggers, payoffs, options and batches."""
