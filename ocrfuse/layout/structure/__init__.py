"""What the parts of a page are: margins, roles, pictures, languages and type sizes."""
