"""Review a student's own table of results. Start at `reviewing.review`."""
