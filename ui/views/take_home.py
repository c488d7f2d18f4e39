"""The Take home control."""


def show() -> None:
    pass
