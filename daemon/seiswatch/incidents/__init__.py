"""Incidents: one sequence in one place, with one forecast. The alerts are its evidence."""
