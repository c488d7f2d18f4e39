"""What two or more analyses use: data and prior controls, tables, charts and text."""
