"""What makes the browser's Python behave as a desktop's does. It is in the site's wheel only."""
