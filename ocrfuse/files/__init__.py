"""Files of any kind: atomic writes, digests, the user's cache, and how pages' files are named."""
