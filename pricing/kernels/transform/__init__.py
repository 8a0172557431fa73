"""The value of what is paid at a trigger, through its Laplace transform in the maturity.

- `clocks` turns a trigger into a signed sum of simple problems with one paying clock;
- `sides` says what the side of a level does: nothing, a window, or a window and a touch level;
- `claims` says what is paid: an option, one unit, or a density;
- `terms` assembles the transform, as a sum of terms that each have a single delay;
- `delays` expands the feedback from one excursion to the next, so that no term has a kink;
- `bands` gathers those powers by time, so that they share their samples;
- `inversion` turns a transform back into a function of time;
- `evaluate` runs all this over a batch.
"""
