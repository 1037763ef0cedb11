"""The ink that is no text: pictures, ornaments and stamps, and the texture that tells them from it."""
