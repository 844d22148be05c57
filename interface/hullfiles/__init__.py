"""Hull files, reduced to a table of offsets.

`matrix`, `points` and `meshes` read a layout as it stands. `placing` settles its units, its directions and its
waterline, `slicing` samples what is not yet a table, and `doubts` stops at a hull that looks misread.
"""
