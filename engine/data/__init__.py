"""Reading files, choosing and coding columns, examples."""
