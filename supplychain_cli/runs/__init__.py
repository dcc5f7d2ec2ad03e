"""The run folder: writing, reading, verifying and summarising it."""
