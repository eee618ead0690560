"""Pictures: one description (scene), drawn by matplotlib (to_matplotlib) or the browser (player)."""
