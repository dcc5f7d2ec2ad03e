"""Goods that no delivery needs, and the rules and fields that have them in a plan."""
