"""Sidebar controls that several pages share."""
