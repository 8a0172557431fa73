"""A one-factor model's generator as a small matrix, on elements of high degree.

The elements meet at the levels and grow away from them, so the error falls geometrically with the
degree, and a hundred or two nodes serve for any clock.
"""
