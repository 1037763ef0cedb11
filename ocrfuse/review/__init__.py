"""The local page in which a person mends a finished run."""
