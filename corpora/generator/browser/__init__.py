"""Pages of many kinds, set by Chromium, whose structure gives their reading order and roles."""
