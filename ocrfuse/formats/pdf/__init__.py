"""PDF: its pages as scans, and searchable documents."""
