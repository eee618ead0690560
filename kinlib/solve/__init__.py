"""The one solver: from constraint equations to a Motion."""
