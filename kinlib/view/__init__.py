"""Pictures: one description (scene), shown by matplotlib (paint) or by the browser (player)."""
