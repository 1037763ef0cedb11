"""The local page in which a person corrects a finished run."""
