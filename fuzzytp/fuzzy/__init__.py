"""Fuzzy numbers and tables of them: shapes, arithmetic, approximation and ranking."""
