"""Files as tables of cells, whatever they hold.

`reading` opens a file with one of the `formats`, within the limits of `source`, and finds its
header. Books and histories are both read this way. `writing` turns a table into a file.
"""
