"""What the `kinlib` command does. `kinlib.cli` reads its arguments."""
