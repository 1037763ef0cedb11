"""Groups the printed shapes of a book into classes."""
