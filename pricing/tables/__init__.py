"""Files as tables of cells, whatever they hold.

`reading` opens a file with one of the `formats`, within the limits of `source`, and finds its
header. `writing` does the reverse. Books and histories are both read this way.
"""
