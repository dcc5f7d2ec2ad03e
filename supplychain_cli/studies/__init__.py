"""Many runs from one study: planned, solved here or on a cluster, and summarised."""
