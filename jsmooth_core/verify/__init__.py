"""Tests on the user's own data. Every claim comes from here."""
