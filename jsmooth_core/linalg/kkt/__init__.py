"""The Newton system: its form, its assembly and its refined solution."""
