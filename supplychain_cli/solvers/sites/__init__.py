"""A tabu search over which sites are open, for one objective on a large network."""
