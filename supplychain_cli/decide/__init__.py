"""From a finished run to a decision. Nothing here needs more than the run folder."""
