"""The steps of `read_table`: bytes -> text -> a grid of cells -> the table within it -> typed columns."""
