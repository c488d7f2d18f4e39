"""Parts of pages: each draws one view from a result."""
