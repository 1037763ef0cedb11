"""Page layout: line images, blocks, reading order, structure, and matching lines between layouts."""
