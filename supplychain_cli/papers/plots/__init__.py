"""Charts as PDF and PNG. matplotlib would add 85 MB to the install, for twelve figures."""
