"""The crisp transportation problem: balancing, starting plans, MODI and the proof of optimality."""
