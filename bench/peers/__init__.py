"""The other solvers. Each is a program that writes what it found as JSON."""
