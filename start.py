"""Set up the course."""
