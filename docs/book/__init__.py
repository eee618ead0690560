"""What Sphinx needs to make a book of this repository, whose files it reads where they lie."""
