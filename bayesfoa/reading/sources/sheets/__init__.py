"""These modules find a sheet's size, errors and merged cells before calamine loads it.

calamine, the library that reads workbooks, does not give the errors or the size in advance.
"""
