"""Improving a genetic algorithm's front by linear programming."""
