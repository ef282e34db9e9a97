"""The PyMC layer, for what has no closed form. Numbers in, numbers out.

`model`, `engine` and `answer` load PyMC or ArviZ, so import them only where they are used, through `libraries`.
"""
