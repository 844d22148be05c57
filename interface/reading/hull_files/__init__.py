"""Hull files, reduced to a table of offsets.

`matrix`, `points` and `meshes` read a layout as it stands. `coordinates` settles its units, its directions and its
waterline, `slicing` samples what is not yet a table, and `plausibility` stops at a hull that looks misread.
"""
