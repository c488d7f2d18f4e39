"""Coverage simulations and the published results."""

__all__: list[str] = []
