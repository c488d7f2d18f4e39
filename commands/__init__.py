"""What the `bootlab` command can do, one module for each."""
