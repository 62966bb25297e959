"""A fuzzy transportation problem and its plan: where fuzzy numbers and the crisp solver meet."""
