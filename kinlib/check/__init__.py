"""The judge: reading an answer, comparing it with the right one, and saying what is wrong."""
