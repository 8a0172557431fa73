"""The trade record, and books of them: reading, pricing and writing.

`fields`, `values` and `record` handle one record and do not import pandas.
"""
