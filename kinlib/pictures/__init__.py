"""Course content: the lessons' labelled diagrams, and their explorers."""
