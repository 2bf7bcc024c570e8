"""Takes a Problem to a Result: which runs to make, on which prepared model, within which limits."""
