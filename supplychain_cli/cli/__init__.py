"""The commands: thin wrappers that parse options and print results."""
