"""Reading a case: YAML and tables in, a validated `Case` out."""
