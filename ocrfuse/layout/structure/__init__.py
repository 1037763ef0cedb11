"""The rules of the built-in layout model. They work in the left-to-right frame."""
