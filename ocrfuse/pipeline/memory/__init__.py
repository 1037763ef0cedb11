"""For Python callers: images and documents in memory go in, and a `Document` comes out."""
