"""Drills: a mechanism that the student has not seen, from its sketch to its accelerations."""
