"""OCR-D processors that recognise pages with ocrfuse, or fuse file groups."""
