"""Reading files, choosing and coding columns, examples."""

__all__: list[str] = []
