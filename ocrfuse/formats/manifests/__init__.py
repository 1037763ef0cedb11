"""Files that list a document's page images: METS and IIIF manifests. Nothing here opens what they name."""
