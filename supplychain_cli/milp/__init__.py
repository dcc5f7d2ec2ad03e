"""The model as one sparse mixed-integer program, and HiGHS to solve it."""
