"""Hull files, reduced to a table of offsets.

`formats` tells which reader a file needs. `matrix`, `points`, `meshes`, `panels`, `pdstrip`, `michlet` and `cad` read a
layout as it stands. `coordinates` settles its units, its directions and its waterline, `slicing` samples what is not
yet a table, and `plausibility` stops at a hull that looks misread.
"""
