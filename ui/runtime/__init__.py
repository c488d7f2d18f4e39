"""What makes a page run: settings, links, recipes, jobs and the cache. It knows no analysis."""
