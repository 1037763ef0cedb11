"""Training a model that reads handwriting."""
