"""What methods share: transforms, grids, simulated paths and the laws of Brownian motion."""
