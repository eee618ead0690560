"""Pictures: a Scene describes one, and `to_matplotlib` or the `player` draws it."""
