"""Files that are made from a whole document: PDF, TEI, and BnF deliveries with their METS."""
