"""The engine interface, and the built-in engines, each of which is an ordinary plugin."""
