"""The built-in strategies. Each is an ordinary plugin."""
