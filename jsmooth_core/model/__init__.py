"""The internal form of a linear program, and products with its matrix."""
