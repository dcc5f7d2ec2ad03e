"""The benchmark: this solver and its peers, each run as a whole process. See `make bench`."""
