"""One back end for each format that a scene is written in."""
