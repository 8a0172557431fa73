"""The Parisian stopping time of a standard Brownian motion, and the equation that it solves."""
