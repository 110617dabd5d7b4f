"""Delivers messages to subscribers."""
