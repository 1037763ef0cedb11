"""Configuration, one page from end to end, and batches of pages."""
