"""The evidence that the `auto` strategy and the word confidences weigh, and the networks that weigh it."""
