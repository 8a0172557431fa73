"""The computations behind the two methods for a convertible bond.

The grid calls `sweep.backward.sweep` with the panels of `layout.py`, the joint counts of
`states.py` and the events of `events.py`. `endings.py` runs the same steps forward.

The simulation draws the paths of `paths.py`, which count each clause from its definition, and takes
its choices and its hedge from `regression.py`. It shares only the contract with the grid.
"""
