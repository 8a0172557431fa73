"""The one sweep over fixings, on which every method that steps back from close to close is built.

`backward.sweep` takes three things:

- a `Stepper`, which takes values back over one period on its nodes: Gauss-Legendre panels, a
  Fourier series, finite elements or a trinomial tree;
- the `States` of the count, with a row of values for each: an exact automaton, or for a long
  lookback the Markov chain of `count_chain.py`;
- a list of events, which say what happens at a close: a payment, an exercise or a call.

`forward.trigger_chances` runs the same steps transposed, and gives the law of the trigger.
"""
