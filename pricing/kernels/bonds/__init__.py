"""What the two methods for a convertible bond compute with.

The grid is `sweep.backward.sweep`, given the panels of `layout.py`, the joint counts of
`states.py` and the list in `events.py`. `endings.py` runs the same steps forward.

The simulation draws the `paths.py` that count from the definition, and takes its choices and its
hedge from `regression.py`. It shares nothing with the grid but the contract.
"""
