"""How the price answers to its inputs: the Greeks, and the input that gives a wanted price."""
