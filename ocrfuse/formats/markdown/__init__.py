"""Markdown, as CommonMark with GitHub's tables and footnotes."""
