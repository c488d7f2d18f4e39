"""Bootlab. The statistics are in `bootlab.engine`; the `bootlab` command starts the dashboard."""
